// Reads a TSO's transfer capacities from an ENTSO-E document: A61, A31 or A93, in either layout.
import { periodCount } from '../../market/calendar.js';
import { InputError, type Problem } from '../../market/errors.js';
import type { Line, Market } from '../../market/market.js';
import { quote } from '../../market/pointer.js';
import { utcText } from '../clock.js';
import { overlapping } from '../numbers.js';
import { checkDocumentCodes, checkSeriesCodes } from './codes.js';
import { publishedZone } from './eic.js';
import { Element } from './element.js';
import { readInterval } from './intervals.js';
import { type Layout, layoutOf } from './layouts.js';
import { type Reading, readQuarters } from './points.js';

const MAX_PROBLEMS = 50;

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

/** What tells a later revision of a document from an earlier one. */
export interface Edition {
  /** These two are empty where the document leaves them out. */
  sender: string;
  id: string;
  revision: number;
  /** Of the revision number. */
  pointer: string;
}

export interface CapacityDocument {
  /** Undefined without a revision number. */
  edition: Edition | undefined;
  capacities: Capacities[];
}

/** Throws an InputError with the first problem of each faulty series. */
export function readCapacityDocument(text: string, market: Market): CapacityDocument {
  const document = Element.parse(text);
  const layout = layoutOf(document);
  checkDocumentCodes(document, layout);
  const edition = readEdition(document, layout);
  const covered = document.optional(layout.coveredInterval);
  const reading: Reading = { layout, day: market, covered: covered && readInterval(covered) };
  const targets: Target[] = [];
  const problems: Problem[] = [];
  for (const series of document.some(layout.series)) {
    try {
      if (problems.length < MAX_PROBLEMS) addSeries(series, reading, market, targets);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(...error.problems);
    }
  }
  if (problems.length > 0) throw new InputError(problems);
  return { edition, capacities: targets.map((target) => atLineMtu(target, market)) };
}

export function readCapacities(text: string, market: Market): Capacities[] {
  return readCapacityDocument(text, market).capacities;
}

export function readEdition(document: Element, layout: Layout): Edition | undefined {
  const revision = document.optional(layout.revision);
  if (!revision?.text) return undefined;
  if (!/^\d{1,9}$/.test(revision.text)) {
    throw revision.refusal(`${revision.name} is ${quote(revision.text)}; expected a whole number`);
  }
  const [sender, id] = [layout.sender, layout.id].map((name) => document.optional(name)?.text ?? '');
  return { sender, id, revision: Number(revision.text), pointer: revision.pointer };
}

function addSeries(series: Element, reading: Reading, market: Market, targets: Target[]): void {
  checkSeriesCodes(series, reading.layout);
  const quarters = readQuarters(series, reading);
  const { line, direction } = findLine(series, reading.layout, market);
  let target = targets.find((known) => known.line === line && known.direction === direction);
  if (!target) {
    target = { line, direction, series, quartersMw: new Map() };
    targets.push(target);
  }
  for (const [quarter, mw] of quarters) {
    const earlierMw = target.quartersMw.get(quarter) ?? mw;
    if (earlierMw !== mw) {
      const when = quarterText(market, quarter);
      throw series.refusal(`line ${quote(line.id)} is given both ${earlierMw} and ${mw} MW ${direction} at ${when}`);
    }
    target.quartersMw.set(quarter, mw);
  }
}

/** Capacity runs out of `out_Domain` and into `in_Domain`. */
function findLine(series: Element, layout: Layout, market: Market): Pick<Target, 'line' | 'direction'> {
  const [outEic, inEic] = [layout.outArea, layout.inArea].map((name) => {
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
