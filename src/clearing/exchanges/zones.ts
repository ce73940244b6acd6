// Exchanges between zones are the flows that the auction settled, and flow-based regions earn on their positions.
import type { RegionIncome } from '../../market/exchanges.js';
import type { Market, Region } from '../../market/market.js';
import type { RegionResult } from '../../market/result.js';
import type { Cleared, ZoneParty } from './parties.js';
import { atMtu, published, sum } from './series.js';
import type { Transfer } from './transfer.js';

/** Below this, what the borders leave of a position is rounding. */
const RESIDUE_MW = 1e-4;

export function zoneTransfers(market: Market, cleared: Cleared, zones: ZoneParty[]): Transfer<ZoneParty>[] {
  const overLines = market.lines.map(({ id, from, to, mtu }, index) => {
    const { flow, received } = cleared.lines[index];
    return { from: zones[from], to: zones[to], via: { line: id }, mtu, flowMw: flow, receivedMw: received };
  });
  const withinRegions = market.regions.flatMap((region, index) =>
    regionTransfers(region, cleared.flowBased[index], zones),
  );
  return [...overLines, ...withinRegions];
}

/** What a region's borders cannot carry passes straight from its exporters to its importers, pro rata. */
function regionTransfers(region: Region, outcome: RegionResult, zones: ZoneParty[]): Transfer<ZoneParty>[] {
  const members = region.zones.map((zone) => zones[zone]);
  const place = new Map(members.map(({ zone }, index) => [zone.id, index]));
  const leftMw = members.map(({ zone }) => [...outcome.netPosition[zone.id]]);
  const borderFlows = new Map<number, number[]>();
  for (const exchange of outcome.exchanges ?? []) {
    const [from, to] = [place.get(exchange.from) as number, place.get(exchange.to) as number];
    borderFlows.set(from * members.length + to, exchange.flow);
    exchange.flow.forEach((mw, period) => {
      leftMw[from][period] -= mw;
      leftMw[to][period] += mw;
    });
  }
  const restMw = leftMw.map((series) => series.map((mw) => (Math.abs(mw) < RESIDUE_MW ? 0 : mw)));
  const hasRest = restMw.map((series) => series.some((mw) => mw !== 0));
  const pooledMw = (restMw[0] ?? []).map((_, period) => sum(restMw.map((series) => Math.max(0, series[period]))));

  const transfers: Transfer<ZoneParty>[] = [];
  for (let from = 0; from < members.length; from++) {
    for (let to = from + 1; to < members.length; to++) {
      const overBorder = borderFlows.get(from * members.length + to);
      if (!overBorder && !(hasRest[from] && hasRest[to])) continue;
      const flowMw = pooledMw.map((poolMw, period) => {
        const [fromMw, toMw] = [restMw[from][period], restMw[to][period]];
        return (overBorder?.[period] ?? 0) + (fromMw * toMw < 0 ? (fromMw * Math.abs(toMw)) / poolMw : 0);
      });
      if (!overBorder && flowMw.every((mw) => mw === 0)) continue;
      const via = { region: region.id };
      transfers.push({ from: members[from], to: members[to], via, mtu: region.mtu, flowMw, receivedMw: flowMw });
    }
  }
  return transfers;
}

/** Income = −Σ price × flow-based position × hours. */
export function regionIncomes(market: Market, cleared: Cleared, zones: ZoneParty[]): RegionIncome[] {
  return market.regions.map(({ id, mtu, zones: members }, index) => {
    const incomeEur = new Array<number>(market.dayMinutes / mtu).fill(0);
    for (const { zone, price } of members.map((member) => zones[member])) {
      const positionMw = cleared.flowBased[index].netPosition[zone.id];
      atMtu(price, mtu).forEach((mean, period) => {
        incomeEur[period] -= (mean * positionMw[period] * mtu) / 60;
      });
    }
    return { id, mtuMinutes: mtu, congestionIncome: incomeEur.map(published) };
  });
}
