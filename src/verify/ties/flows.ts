// The flow tie rule on rings of plain lines. No shift around a ring saves anything exactly when each zone has a
// potential whose differences match the lines' marginal costs.
import type { Market } from '../../market/market.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import { combine, constant, type Linear } from '../core/linear.js';
import { zeros } from '../core/periods.js';
import { plainLines } from '../network/corridors.js';
import { RESOLUTION, TRANSFER_MW } from '../tolerances.js';
import { shown } from '../violation.js';

export function checkFlowTies(inspection: Inspection): void {
  const { market, result, conditions } = inspection;
  const potentials: Linear[][] = [];
  const potentialsOf = (zone: number): Linear[] => {
    potentials[zone] ??= zeros(market, market.zones[zone].mtu).map(() =>
      conditions.unknown({ negative: true, positive: true }),
    );
    return potentials[zone];
  };
  for (const l of withoutDeadEnds(market, plainLines(market))) {
    const { id, from, to, envelope, linearCost, quadraticCost } = market.lines[l];
    result.lines[l].flow.forEach((flowMw, t) => {
      for (const sign of [1, -1]) {
        const movedMw = flowMw + sign * TRANSFER_MW;
        if (sign > 0 ? movedMw > envelope.maxMw[t] : movedMw < envelope.minMw[t]) continue;
        const marginalCost = constant(linearCost * Math.sign(movedMw) + 2 * quadraticCost * movedMw);
        const saving = combine([sign, potentialsOf(to)[t]], [-sign, potentialsOf(from)[t]], [-sign, marginalCost]);
        conditions.atMostZero(saving, RESOLUTION, (by) => ({
          rule: 'tie-flow',
          where: inPeriod(`line ${id}`, t),
          detail: `it carries ${shown(flowMw)} MW, and another split between its routes would cost ${by} a MW less`,
        }));
      }
    });
  }
}

function withoutDeadEnds(market: Market, lines: number[]): number[] {
  let kept = lines;
  for (let before = Infinity; kept.length < before; ) {
    before = kept.length;
    const degrees = market.zones.map(() => 0);
    for (const l of kept) for (const zone of [market.lines[l].from, market.lines[l].to]) degrees[zone]++;
    kept = kept.filter((l) => degrees[market.lines[l].from] > 1 && degrees[market.lines[l].to] > 1);
  }
  return kept;
}
