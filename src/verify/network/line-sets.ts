// The limits on a signed sum of flows.
import type { LineSet } from '../../market/market.js';
import type { Inspection } from '../core/inspection.js';
import { meanOver, sum, zeros } from '../core/periods.js';
import { checkEnvelope, forbidsZero, multipliers } from './envelopes.js';
import type { VerifiedRule } from './rule.js';

export const lineSets: VerifiedRule = {
  check(inspection, prices) {
    for (const set of inspection.market.lineSets) {
      const freedoms = checkEnvelope(
        inspection,
        'line-set',
        `line set ${set.id}`,
        set.envelope,
        setFlowMw(inspection, set),
      );
      const charges = multipliers(inspection, freedoms);
      for (const { line, sign } of set.members) prices.chargeLine(line, sign, { mtu: set.mtu, charges });
    }
  },
  ties: ({ lines, lineSets: sets }) =>
    sets.map(({ members, envelope }) => ({
      zones: members.flatMap(({ line }) => (lines[line].decoupled ? [] : [lines[line].from])),
      forces: forbidsZero(envelope),
    })),
};

function setFlowMw({ market, result }: Inspection, set: LineSet): number[] {
  return zeros(market, set.mtu).map((_, t) =>
    sum(
      set.members.map(({ line, sign }) => sign * meanOver(result.lines[line].flow, market.lines[line].mtu, set.mtu, t)),
    ),
  );
}
