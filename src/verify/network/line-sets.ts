// The limits on a signed sum of flows.

import type { LineSet } from '../../market/market.js';
import type { Inspection } from '../core/inspection.js';
import { meanOver, sum, zeros } from '../core/periods.js';
import { VOLUME_MW } from '../tolerances.js';
import { checkEnvelope, checkShadowPrices, forbidsZero, multipliers } from './envelopes.js';
import type { VerifiedRule } from './rule.js';

export const lineSets: VerifiedRule = {
  checkShape(shape, { lineSets: published }) {
    const { lineSets: sets } = shape.market;
    if (published) shape.byId('/lineSets', published, sets, (set, s, at) => shape.series(at, set, sets[s].mtu));
  },
  check(inspection, prices) {
    inspection.market.lineSets.forEach((set, s) => {
      const where = `line set ${set.id}`;
      const flowMw = setFlowMw(inspection, set);
      const freedoms = checkEnvelope(inspection, 'line-set', where, set.envelope, flowMw, prices.widening(set.mtu));
      const charges = multipliers(inspection, freedoms);
      for (const { line, sign } of set.members) prices.chargeLine(line, sign, { mtu: set.mtu, charges });
      prices.ofLimits.set(set.envelope, charges);
      const published = inspection.result.lineSets?.[s];
      inspection.compare('line-set-flow', where, 'flow', published?.flow ?? [], flowMw, VOLUME_MW);
      checkShadowPrices(inspection, 'line-set-shadow-price', where, charges, published?.shadowPrice);
    });
  },
  ties: (market) =>
    market.lineSets.map(({ members, envelope }) => ({
      zones: members.flatMap(({ line }) => (market.lines[line].decoupled ? [] : [market.lines[line].from])),
      forces: forbidsZero(envelope, market),
    })),
};

export function setFlowMw({ market, result }: Inspection, set: LineSet): number[] {
  return zeros(market, set.mtu).map((_, t) =>
    sum(
      set.members.map(({ line, sign }) => sign * meanOver(result.lines[line].flow, market.lines[line].mtu, set.mtu, t)),
    ),
  );
}
