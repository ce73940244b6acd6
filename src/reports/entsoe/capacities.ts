// Reads a TSO's transfer capacities from an ENTSO-E A61 document, of any 7.x version.
import { periodCount } from '../../market/calendar.js';
import { InputError, type Problem } from '../../market/errors.js';
import type { Line, Market } from '../../market/market.js';
import { quote } from '../../market/pointer.js';
import { utcText } from '../clock.js';
import { overlapping } from '../numbers.js';
import { publishedZone } from './eic.js';
import { Element } from './element.js';
import { oneOf, readQuarters } from './points.js';

const MAX_PROBLEMS = 50;
const VOID_STATUSES = ['A09', 'A13'];

export interface Capacities {
  line: string;
  direction: 'forward' | 'backward';
  /** At the line's MTU; undefined in a period of which the document says nothing. */
  capacityMw: (number | undefined)[];
}

interface Target {
  line: Line;
  direction: Capacities['direction'];
  series: Element;
  quartersMw: Map<number, number>;
}

/** Throws an InputError with the first problem of each faulty series. */
export function readCapacities(text: string, market: Market): Capacities[] {
  const document = Element.parse(text);
  checkHeading(document);
  const targets: Target[] = [];
  const problems: Problem[] = [];
  for (const series of document.some('TimeSeries')) {
    try {
      if (problems.length < MAX_PROBLEMS) addSeries(series, market, targets);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(...error.problems);
    }
  }
  if (problems.length > 0) throw new InputError(problems);
  return targets.map((target) => atLineMtu(target, market));
}

function checkHeading(document: Element): void {
  if (document.name !== 'Publication_MarketDocument') {
    throw document.refusal(`the document is a ${quote(document.name)}; expected a Publication_MarketDocument`);
  }
  oneOf(document.one('type'), ['A61']);
  const status = document.optional('docStatus')?.one('value');
  if (status && VOID_STATUSES.includes(status.text)) {
    throw status.refusal(`the document is cancelled or withdrawn (${status.text}); upload the capacities that hold`);
  }
}

function addSeries(series: Element, market: Market, targets: Target[]): void {
  const unit = series.optional('quantity_Measure_Unit.name');
  if (unit) oneOf(unit, ['MAW']);
  const { line, direction } = findLine(series, market);
  let target = targets.find((known) => known.line === line && known.direction === direction);
  if (!target) {
    target = { line, direction, series, quartersMw: new Map() };
    targets.push(target);
  }
  for (const [quarter, mw] of readQuarters(series, market)) {
    const earlierMw = target.quartersMw.get(quarter) ?? mw;
    if (earlierMw !== mw) {
      const when = quarterText(market, quarter);
      throw series.refusal(`line ${quote(line.id)} is given both ${earlierMw} and ${mw} MW ${direction} at ${when}`);
    }
    target.quartersMw.set(quarter, mw);
  }
}

/** Capacity runs out of `out_Domain` and into `in_Domain`. */
function findLine(series: Element, market: Market): Pick<Target, 'line' | 'direction'> {
  const [outEic, inEic] = ['out_Domain.mRID', 'in_Domain.mRID'].map((name) => {
    const domain = series.one(name);
    if (market.zones.some(({ eic }) => eic === domain.text)) return domain.text;
    throw domain.refusal(`no zone of the session has the eic ${quote(domain.text)}`);
  });
  const eicOf = (zone: number): string | undefined => market.zones[publishedZone(market, zone)].eic;
  const runs = (from: number, to: number): boolean => eicOf(from) === outEic && eicOf(to) === inEic;
  const joining = market.lines.filter(({ from, to }) => runs(from, to) || runs(to, from));
  const ends = `${quote(outEic)} and ${quote(inEic)}`;
  if (joining.length === 0) throw series.refusal(`no line of the session joins ${ends}`);
  const named = series.optional('connectingLine_RegisteredResource.mRID')?.text;
  const line = joining.length === 1 ? joining[0] : joining.find(({ id }) => id === named);
  if (!line) {
    const ids = joining.map(({ id }) => quote(id)).join(', ');
    throw series.refusal(`several lines join ${ends}; name one of ${ids} in connectingLine_RegisteredResource.mRID`);
  }
  return { line, direction: runs(line.from, line.to) ? 'forward' : 'backward' };
}

/** A line carries one flow through its period, so the least capacity within the period is the one that holds. */
function atLineMtu({ line, direction, series, quartersMw }: Target, market: Market): Capacities {
  if (quartersMw.size === 0) {
    const day = `${quarterText(market, 0)} to ${quarterText(market, periodCount(market, 15))}`;
    throw series.refusal(`the series lies outside the delivery day ${market.deliveryDay}, which runs from ${day}`);
  }
  const capacityMw = Array.from({ length: periodCount(market, line.mtu) }, (_, period) => {
    const quarters = overlapping(line.mtu, period, 15);
    const givenMw = quarters.flatMap((quarter) => quartersMw.get(quarter) ?? []);
    if (givenMw.length === 0) return undefined;
    if (givenMw.length === quarters.length) return Math.min(...givenMw);
    const which = `the ${line.mtu}-minute period of line ${quote(line.id)} that starts at ${quarterText(market, quarters[0])}`;
    throw series.refusal(`the document covers only part of ${which}`);
  });
  return { line: line.id, direction, capacityMw };
}

function quarterText({ dayStartMs }: Market, quarter: number): string {
  return utcText(dayStartMs + quarter * 15 * 60_000);
}
