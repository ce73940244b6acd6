// Flow and congestion on each border, for the overview.

import { hoursOf } from '../../market/calendar.js';
import type { Line, Mtu } from '../../market/market.js';
import { lossOn } from '../../market/network/lines.js';
import type { ZoneResult } from '../../market/result.js';
import { sum, TOLERANCE_MW, TOLERANCE_PRICE, tidy } from './numbers.js';
import { meanPrice, type Outcome } from './outcome.js';
import type { BorderOverview } from './overview-schema.js';

export function lineBorders(outcome: Outcome): BorderOverview[] {
  const { market, lines } = outcome;
  return market.lines.map((line, index) => ({
    id: line.id,
    from: market.zones[line.from].id,
    to: market.zones[line.to].id,
    mtuMinutes: line.mtu,
    kind: line.kind,
    decoupled: line.decoupled,
    flow: lines[index].flow,
    congestionPrice: lines[index].flow.map((flowMw, t) =>
      line.decoupled ? 0 : significant(congestionPrice(line, flowMw, t, outcome)),
    ),
    congestionIncomeEur: tidy(sum(lines[index].congestionIncome, (eur) => eur)),
  }));
}

/** Such a border has no limit of its own: its spread comes from the region's constraints. */
export function flowBasedBorders({ market, zones, regions }: Outcome): BorderOverview[] {
  const real = new Map(zones.filter((_, index) => !market.zones[index].virtual).map((zone) => [zone.id, zone]));
  return market.regions.flatMap(({ mtu }, index) =>
    (regions[index].exchanges ?? []).flatMap(({ from, to, flow }): BorderOverview[] => {
      const [fromZone, toZone] = [real.get(from), real.get(to)];
      return fromZone && toZone ? [flowBasedBorder(fromZone, toZone, mtu, flow)] : [];
    }),
  );
}

export function flowBasedBorder(from: ZoneResult, to: ZoneResult, mtu: Mtu, flow: number[]): BorderOverview {
  const spreads = flow.map((_, t) => meanPrice(to, mtu, t) - meanPrice(from, mtu, t));
  const congestionIncomeEur = tidy(sum(flow, (mw, t) => mw * spreads[t]) * hoursOf(mtu));
  const ends = { id: `${from.id}-${to.id}`, from: from.id, to: to.id };
  const border = { ...ends, mtuMinutes: mtu, kind: 'flow-based', decoupled: false } as const;
  return { ...border, flow, congestionPrice: spreads.map(significant), congestionIncomeEur };
}

function significant(price: number): number {
  return Math.abs(price) > TOLERANCE_PRICE ? tidy(price) : 0;
}

/** What moving the flow by one MW toward `to` would earn. An idle line counts only a direction that would pay. */
function congestionPrice(line: Line, flowMw: number, t: number, { zones }: Outcome): number {
  const { from, to, mtu, tariff } = line;
  const fromPrice = meanPrice(zones[from], mtu, t);
  const toPrice = meanPrice(zones[to], mtu, t);
  const forward = (1 - lossOn(line, t, 1)) * toPrice - fromPrice - tariff[t];
  const backward = (1 - lossOn(line, t, -1)) * fromPrice - toPrice - tariff[t];
  if (flowMw > TOLERANCE_MW) return forward;
  if (flowMw < -TOLERANCE_MW) return -backward;
  return forward >= backward ? Math.max(0, forward) : -Math.max(0, backward);
}
