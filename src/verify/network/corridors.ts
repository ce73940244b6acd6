// Plain transfers: energy moved between two zones in one period, over lines that nothing but their capacity restricts.

import type { Line, Market } from '../../market/market.js';
import type { Inspection } from '../core/inspection.js';
import { TRANSFER_MW } from '../tolerances.js';

/** Indices of the lines whose flow can change in one period without touching any other rule or period. */
export function plainLines({ lines, zones, lineSets, balancingAreas }: Market): number[] {
  const inSet = new Set(lineSets.flatMap(({ members }) => members.map(({ line }) => line)));
  const isPlain = (line: Line): boolean => {
    const { from, to, mtu, tariff, decoupled, envelope } = line;
    return (
      !decoupled &&
      line.loss === 0 &&
      [from, to].every((end) => zones[end].mtu === mtu) &&
      [...tariff, ...envelope.minStableMw].every((value) => value === 0) &&
      [...envelope.rampUpMw, ...envelope.rampDownMw].every((ramp) => ramp === Infinity) &&
      balancingAreas.every((area) => area.zones.includes(from) === area.zones.includes(to))
    );
  };
  return [...lines.keys()].filter((l) => !inSet.has(l) && isPlain(lines[l]));
}

/** The other zones that could send more to `sink` over the given lines; with a `sign` of −1, take more from it. */
export function couldSendTo(
  { market, result }: Inspection,
  lines: number[],
  sink: number,
  period: number,
  sign: 1 | -1,
): number[] {
  const reached = new Set([sink]);
  for (const zone of reached) {
    for (const l of lines) {
      const { from, to, envelope } = market.lines[l];
      if (from !== zone && to !== zone) continue;
      const flowMw = result.lines[l].flow[period];
      const forward = (to === zone) === sign > 0;
      const roomMw = forward ? envelope.maxMw[period] - flowMw : flowMw - envelope.minMw[period];
      if (roomMw > TRANSFER_MW) reached.add(to === zone ? from : to);
    }
  }
  return [...reached].slice(1);
}
