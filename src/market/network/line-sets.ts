// Line sets: limits on a signed sum of flows.
import type { Static } from 'typebox';
import { finest } from '../calendar.js';
import { type Draft, located, whole } from '../checks/draft.js';
import { lookup, register, type Scope } from '../checks/scope.js';
import { closed, flowRules, Id, list, range } from '../fields.js';
import { type IndexOf, indexer, sortedById, toEnvelope } from '../normalise/canonical.js';
import { childPointer } from '../pointer.js';
import type { Envelope, Mtu } from '../terms.js';
import Type from '../type.js';
import { FLOW_RULES, type Line, type LinesPart, lineMtu } from './lines.js';
import type { Frame, MarketRule, Part } from './rule.js';

export const LineSetInput = closed({
  id: Id,
  lines: Type.Record(Type.String(), Type.Enum([1, -1])),
  ...range,
  ...flowRules,
});
export type LineSetInput = Static<typeof LineSetInput>;

/** A set whose lines are all decoupled is left out of the market. */
export interface LineSet {
  id: string;
  /** The finest of its lines'. */
  mtu: Mtu;
  members: { line: number; sign: 1 | -1 }[];
  envelope: Envelope;
}

const fields = { lineSets: list(LineSetInput) };
type SetsPart = Part<typeof fields>;

export const lineSets = {
  fields,
  nouns: { lineSets: 'line set' },
  check: checkLineSets,
  read(session: SetsPart, { lines, dayMinutes }: Frame & { lines: Line[] }): { lineSets: LineSet[] } {
    const lineIndex = indexer(lines);
    const sets = sortedById(session.lineSets).map((set) => toLineSet(set, lines, lineIndex, dayMinutes));
    return { lineSets: sets.filter(({ members }) => members.some(({ line }) => !lines[line].decoupled)) };
  },
} satisfies MarketRule;

function checkLineSets(session: Draft<SetsPart & LinesPart>, scope: Scope): void {
  const lines = lookup(scope.findings, 'line', session.lines, '/lines');
  register(scope.findings, 'line set', session.lineSets, '/lineSets');
  for (const [set, at] of located(session.lineSets, '/lineSets')) {
    const members = Object.keys(set.lines ?? {}).map((id) => lines.find(id, childPointer(`${at}/lines`, id)));
    if (members.length === 0) {
      scope.findings.add(`${at}/lines`, 'the set has no lines; expected at least one, as {lineId: 1 or -1}');
      continue;
    }
    const mtus = whole(members.map((line) => lineMtu(line, scope)));
    scope.checkSeriesFields(set, ['min', 'max', ...FLOW_RULES], mtus && finest(mtus), at);
  }
}

function toLineSet(set: LineSetInput, lines: Line[], lineIndex: IndexOf, dayMinutes: number): LineSet {
  const members = Object.entries(set.lines)
    .map(([id, sign]) => ({ line: lineIndex(id), sign }))
    .sort((a, b) => a.line - b.line);
  const mtu = finest(members.map(({ line }) => lines[line].mtu));
  const nomination = Array.from({ length: dayMinutes / mtu }, (_, t) =>
    members.reduce(
      (sum, { line, sign }) => sum + sign * lines[line].envelope.nominationMw[Math.floor((t * mtu) / lines[line].mtu)],
      0,
    ),
  );
  const limits = { ...set, previous: set.previousFlow, minStable: set.minStableFlow, nomination };
  return { id: set.id, mtu, members, envelope: toEnvelope(limits, dayMinutes / mtu) };
}
