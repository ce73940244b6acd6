// The flow tie rule on rings of plain lines, and of a plain region's borders where any has costs of its own. No shift
// around a ring saves anything exactly when each zone has a potential whose differences match the marginal costs.

import type { Envelope, Market } from '../../market/market.js';
import { DEFAULT_COSTS, type FlowCosts } from '../../market/network/costs.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import { combine, constant, type Linear } from '../core/linear.js';
import { plainLines } from '../network/corridors.js';
import { RESOLUTION, TRANSFER_MW } from '../tolerances.js';
import { shown } from '../violation.js';

/** A line or a border, with what it carries. */
interface Route extends FlowCosts {
  name: string;
  from: number;
  to: number;
  flowMw: number[];
  limits?: Envelope;
}

export function checkFlowTies(inspection: Inspection): void {
  const { market, result } = inspection;
  const lines = withoutDeadEnds(market, plainLines(market)).map((l): Route => {
    const line = market.lines[l];
    return { ...line, name: `line ${line.id}`, flowMw: result.lines[l].flow, limits: line.envelope };
  });
  checkRings(inspection, lines);
  market.regions.forEach(({ id, mode, borders }, r) => {
    const { exchanges = [] } = result.flowBased[r];
    if (mode !== 'plain' || !borders.some(({ costs }) => costs)) return;
    const routes = exchanges.map(({ from, to, flow }, k): Route => {
      const name = `border ${from} → ${to} in region ${id}`;
      return { ...borders[k], ...(borders[k].costs ?? DEFAULT_COSTS), name, flowMw: flow };
    });
    checkRings(inspection, routes);
  });
}

function checkRings({ conditions }: Inspection, routes: Route[]): void {
  const potentials: Linear[][] = [];
  for (const { name, from, to, flowMw: series, limits, linearCost, quadraticCost } of routes) {
    for (const zone of [from, to])
      potentials[zone] ??= series.map(() => conditions.unknown({ negative: true, positive: true }));
    series.forEach((flowMw, t) => {
      for (const sign of [1, -1]) {
        const movedMw = flowMw + sign * TRANSFER_MW;
        if (limits && (sign > 0 ? movedMw > limits.maxMw[t] : movedMw < limits.minMw[t])) continue;
        const marginalCost = constant(linearCost * Math.sign(movedMw) + 2 * quadraticCost * movedMw);
        const saving = combine([sign, potentials[to][t]], [-sign, potentials[from][t]], [-sign, marginalCost]);
        conditions.atMostZero(saving, RESOLUTION, (by) => ({
          rule: 'tie-flow',
          where: inPeriod(name, t),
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
