import type { LineSet } from '../../market/market.js';
import { withNominatedRamps } from '../../market/ramps.js';
import { sum } from '../kpis/numbers.js';
import type { Outcome } from '../kpis/outcome.js';
import { atLimit, atMinStable, atRamp, type Limited, timelines } from './envelope.js';
import type { ReportedRule } from './rule.js';

export const lineSets: ReportedRule = {
  uses: {
    lineSetLimit: timelines(sets, atLimit),
    lineSetRamping: timelines(sets, atRamp),
    lineSetMinStable: timelines(sets, atMinStable),
  },
};

function sets(outcome: Outcome): Limited[] {
  return outcome.market.lineSets.map((set) => ({
    ...set,
    envelope: withNominatedRamps(set.envelope, outcome.market.options),
    valueMw: setFlowMw(set, outcome),
  }));
}

function setFlowMw({ mtu, members, envelope }: LineSet, { market, lines }: Outcome): number[] {
  return envelope.maxMw.map((_, t) =>
    sum(members, ({ line, sign }) => sign * lines[line].flow[Math.floor((t * mtu) / market.lines[line].mtu)]),
  );
}
