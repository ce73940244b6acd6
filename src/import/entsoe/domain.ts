// A flow-based domain from the Transparency Platform: for each period, its constraints with their PTDFs by EIC.
import { MTUS, periodCount } from '../../market/calendar.js';
import type { Mtu } from '../../market/market.js';
import { quote } from '../../market/pointer.js';
import type { ZoneInput } from '../../market/session.js';
import { oneOf } from '../../reports/entsoe/codes.js';
import type { Element } from '../../reports/entsoe/element.js';
import { divide } from '../../reports/entsoe/intervals.js';
import type { Draft } from '../draft/draft.js';
import { entryOf } from '../draft/records.js';
import type { TimedConstraint } from '../draft/regions.js';
import type { Source } from '../source.js';
import { count } from '../words.js';
import { spanOf } from './span.js';

export const DOMAIN_DOCUMENT = 'CriticalNetworkElement_MarketDocument';

const MARGIN = 'flowBasedStudy_Domain.flowBasedMargin_Quantity.quantity';
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const REGION_NAMES = new Map([
  ['10YDOM-REGION-1V', 'CWE'],
  ['10Y1001C--00059P', 'Core'],
  ['10Y1001A1001A91G', 'Nordic'],
]);

interface Timed {
  point: Element;
  mtu: Mtu;
  /** Of the day's periods of that length, from 0. */
  index: number;
}

export function domainSource(name: string, root: Element): Source {
  oneOf(root.one('type'), ['B11']);
  const process = root.optional('process.processType');
  if (process) oneOf(process, ['A01', 'A43']);
  const allSeries = root.some('TimeSeries');
  const addTo = (draft: Draft): string => {
    const zones = new Map<string, ZoneInput>();
    const points = allSeries.flatMap((series) => pointsOfDay(series, draft));
    const constraints = points.flatMap(({ point, mtu, index }) =>
      point.all('Constraint_TimeSeries').flatMap((constraint) => {
        const zoneOf = (eic: string): string => entryOf(zones, eic, () => draft.zones.published(eic, mtu, true)).id;
        return readConstraint(constraint, zoneOf).map((read) => ({ ...read, mtu, index }));
      }),
    );
    if (constraints.length === 0) throw root.refusal(`it has no constraint on ${draft.session.deliveryDay}`);
    const domain = root.optional('domain.mRID')?.text || 'flow-based';
    const region = draft.regions.add(REGION_NAMES.get(domain) ?? domain, [...zones.values()], constraints, name);
    draft.from(name, region);
    return `${count(constraints.length, 'constraint')} on ${count(zones.size, 'zone')}, as region ${quote(region.id)}`;
  };
  return {
    name,
    what: "ENTSO-E's flow-based domain",
    stage: 'domains',
    span: spanOf(allSeries, 'timeInterval'),
    addTo,
  };
}

/** Under curve type A03 a point holds until the next. */
function pointsOfDay(series: Element, { day }: Draft): Timed[] {
  const curveType = series.optional('curveType');
  const pointsHold = curveType !== undefined && oneOf(curveType, ['A01', 'A03']) === 'A03';
  return series.some('Period').flatMap((period) => {
    const [interval, resolution] = [period.one('timeInterval'), period.one('resolution')];
    const { count: positions, startMs } = divide(interval, resolution, day.timeZone);
    const mtu = MTUS.find((minutes) => minutes * 60_000 === startMs(1) - startMs(0));
    if (!mtu) throw resolution.refusal(`resolution is ${quote(resolution.text)}; expected PT15M, PT30M or PT60M`);
    const first = (startMs(0) - day.dayStartMs) / (mtu * 60_000);
    if (!Number.isInteger(first)) throw interval.refusal(`the interval does not start with a period of ${mtu} minutes`);

    const points = pointsByPosition(period, positions);
    return Array.from({ length: periodCount(day, mtu) }, (_, index) => index).flatMap((index) => {
      const position = index - first + 1;
      const [, point] = points.findLast(([at]) => (pointsHold ? at <= position : at === position)) ?? [];
      return point && position <= positions ? [{ point, mtu, index }] : [];
    });
  });
}

function pointsByPosition(period: Element, positions: number): [number, Element][] {
  const points = new Map<number, Element>();
  for (const point of period.some('Point')) {
    const place = point.one('position');
    const position = readNumber(place);
    if (!Number.isInteger(position) || position < 1 || position > positions || points.has(position)) {
      throw place.refusal(`position is ${quote(place.text)}; expected each of 1 to ${positions} once at most`);
    }
    points.set(position, point);
  }
  return [...points].sort(([a], [b]) => a - b);
}

function readConstraint(
  constraint: Element,
  zoneOf: (eic: string) => string,
): Omit<TimedConstraint, 'mtu' | 'index'>[] {
  const unit = constraint.optional('quantity_Measurement_Unit.name');
  if (unit) oneOf(unit, ['MAW']);
  const id = constraint.one('mRID').text || 'constraint';
  return constraint.some('Monitored_RegisteredResource').map((resource) => {
    const factors = new Map<string, number>();
    for (const domain of resource.some('PTDF_Domain')) {
      const zone = zoneOf(domain.one('mRID').text);
      if (factors.has(zone)) throw domain.refusal(`zone ${quote(zone)} has two factors in one constraint`);
      factors.set(zone, readNumber(domain.one('pTDF_Quantity.quantity')));
    }
    return { id, ram: readNumber(resource.one(MARGIN)), ptdf: Object.fromEntries(factors) };
  });
}

function readNumber(element: Element): number {
  if (DECIMAL.test(element.text)) return Number(element.text) + 0;
  throw element.refusal(`${element.name} is ${quote(element.text)}; expected a decimal number`);
}
