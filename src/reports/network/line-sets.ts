import type { LineSet } from '../../market/market.js';
import { withNominatedRamps } from '../../market/ramps.js';
import { reachedThrough, type Worded } from '../explain/reached.js';
import { mw } from '../explain/words.js';
import { sum } from '../kpis/numbers.js';
import type { Outcome } from '../kpis/outcome.js';
import type { Outcome as Explained } from '../outcome.js';
import { atLimit, atMinStable, atRamp, type Limited, timelines } from './envelope.js';
import type { ReportedRule } from './rule.js';

export const lineSets: ReportedRule = {
  uses: {
    lineSetLimit: timelines(sets, atLimit),
    lineSetRamping: timelines(sets, atRamp),
    lineSetMinStable: timelines(sets, atMinStable),
  },
  limits: (outcome, { line, mtu }, period) =>
    outcome.market.lineSets.flatMap((set) => {
      const sign = set.members.find((member) => outcome.market.lines[member.line] === line)?.sign;
      return sign ? reachedThrough(outcome, ofSet(outcome, set), { reason: 'line-set', sign, mtu, period }) : [];
    }),
};

function ofSet({ market, result }: Explained, set: LineSet): Worded {
  const { id, mtu, envelope } = set;
  const valuesMw = setFlowMw(set, { market, lines: result.lines });
  const course = (way: number): string => (way > 0 ? 'forward' : 'backward');
  return {
    ...{ name: `the flow on line set ${id}`, mtu, envelope, valuesMw },
    full: (way, limitMw) => `line set ${id} is full, at ${mw(limitMw)} ${course(way)}`,
    forced: (way, leastMw) => `line set ${id} must carry at least ${mw(leastMw)} ${course(way)}`,
  };
}

function sets(outcome: Outcome): Limited[] {
  return outcome.market.lineSets.map((set) => ({
    ...set,
    envelope: withNominatedRamps(set.envelope, outcome.market.options),
    valueMw: setFlowMw(set, outcome),
  }));
}

function setFlowMw(
  { mtu, members, envelope }: LineSet,
  { market, lines }: Pick<Outcome, 'market' | 'lines'>,
): number[] {
  return envelope.maxMw.map((_, t) =>
    sum(members, ({ line, sign }) => sign * lines[line].flow[Math.floor((t * mtu) / market.lines[line].mtu)]),
  );
}
