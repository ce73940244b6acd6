// Who gave what to a session's network. It is stored beside the network, and no result depends on it.
import { InputError } from '../../market/errors.js';
import { quote } from '../../market/pointer.js';
import type { Edition } from '../../reports/entsoe/capacities.js';
import type { ReceiptWarning } from '../session/record.js';
import { sha256Of } from '../storage/blob.js';

const EDITIONS_KEPT_PER_PARTY = 1_000;
const WARNINGS_KEPT = 8;
const PLACES_NAMED = 4;

/** In a series from a capacity document, a period of which it says nothing. */
export const SILENT = 'silent';

/** A TSO's name; undefined for the operator. */
export type Giver = string | undefined;

export interface Given {
  tso: Giver;
  value: unknown;
}

export interface Ledger {
  /** Under "separate", by `Change.key`: the opening value, and each party's own with the latest last. */
  values: Record<string, { opening: unknown; given: Given[] }>;
  /** Under "last-write", by `Change.key`: whose the standing value is, in the periods listed or else in all. */
  claims: Record<string, { tso: string; periods?: number[] }[]>;
  editions: { tso: Giver; document: string; revision: number }[];
}

/** One field that an update gives. */
export interface Change {
  key: string;
  /** For a message. */
  place: string;
  element: Record<string, unknown>;
  field: string;
  /** What stood before, and what was sent. */
  before: unknown;
  value: unknown;
}

export function emptyLedger(): Ledger {
  return { values: {}, claims: {}, editions: [] };
}

/** Of a series: one value for the day, or a list. */
export function inPeriod(series: unknown, period: number): unknown {
  return Array.isArray(series) ? series[period] : series;
}

/** The value, with `fallback` in its silent periods. */
export function filledFrom(value: unknown, fallback: unknown): unknown {
  if (!Array.isArray(value) || !value.includes(SILENT)) return value;
  return value.map((entry, period) => (entry === SILENT ? (inPeriod(fallback, period) ?? null) : entry));
}

/** Another TSO's revisions do not count, or it could shut a neighbour's document out by sending a high one. */
export function enterEdition(ledger: Ledger, { sender, id, revision, pointer }: Edition, tso: Giver): void {
  const document = sha256Of(JSON.stringify([sender, id]));
  const binding = ledger.editions.filter(
    (known) => known.document === document && (known.tso === tso || known.tso === undefined || tso === undefined),
  );
  const latest = Math.max(...binding.map((known) => known.revision));
  if (revision < latest) {
    const detail = `this is revision ${revision} of document ${quote(id)}, and its revision ${latest} has been uploaded`;
    throw new InputError([{ pointer, detail: `${detail}; send that revision or a later one` }]);
  }
  const own = ledger.editions.filter((known) => known.tso === tso && known.document !== document);
  ledger.editions = [
    ...ledger.editions.filter((known) => known.tso !== tso),
    ...[...own, { tso, document, revision }].slice(-EDITIONS_KEPT_PER_PARTY),
  ];
}

/** One warning for each party whose values no longer hold. They are short, since the record keeps every receipt. */
export function replacementWarnings(replaced: { tso: Giver; place: string }[], advice: string): ReceiptWarning[] {
  return [...new Set(replaced.map(({ tso }) => tso))].slice(0, WARNINGS_KEPT).map((tso) => {
    const places = [...new Set(replaced.filter((one) => one.tso === tso).map(({ place }) => place))];
    const more = places.length > PLACES_NAMED ? ` and ${places.length - PLACES_NAMED} more` : '';
    const whose = tso === undefined ? 'the operator' : `the TSO ${quote(tso)}`;
    const detail = `This replaced what ${whose} gave for ${places.slice(0, PLACES_NAMED).join(', ')}${more}. ${advice}`;
    return { code: 'replaced', tso, detail };
  });
}
