// Exchanges between scheduling areas: each flow between zones is split over their area borders, then each zone balances.

import type { Market } from '../../market/market.js';
import type { AreaBorder } from '../../market/network/area-borders.js';
import { DEFAULT_COSTS } from '../../market/network/costs.js';
import type { Solver } from '../../solver/highs.js';
import { balanceAreas } from './balance.js';
import type { AreaParty, ZoneParty } from './parties.js';
import { published, sum } from './series.js';
import { sharesOf } from './split.js';
import { leavingMw, type Transfer } from './transfer.js';

type BorderOf = (a: AreaParty, b: AreaParty) => AreaBorder | undefined;

/** Rounded as published, so that the hubs split exactly what a reader of the result sees. */
export function areaTransfers(
  market: Market,
  zones: ZoneParty[],
  betweenZones: Transfer<ZoneParty>[],
  solver: Solver,
): Transfer<AreaParty>[] {
  const borderOf = bordersOf(market);
  const across = betweenZones.flatMap((transfer) => splitOverBorders(transfer, borderOf));
  return [...across, ...zones.flatMap((zone) => withinZone(zone, across, borderOf, solver))];
}

function bordersOf(market: Market): BorderOf {
  const given = new Map(market.areaBorders.map((border) => [JSON.stringify([border.from, border.to]), border]));
  return (a, b) => given.get(JSON.stringify([a.id, b.id])) ?? given.get(JSON.stringify([b.id, a.id]));
}

/** Where two zones have no area border, every pair of their areas takes an equal part. */
function splitOverBorders(transfer: Transfer<ZoneParty>, borderOf: BorderOf): Transfer<AreaParty>[] {
  const pairs = transfer.from.areas.flatMap((from) =>
    transfer.to.areas.map((to) => {
      const { thermalCapacityMw: capacityMw = 0, costs = DEFAULT_COSTS } = borderOf(from, to) ?? {};
      return { from, to, capacityMw, ...costs };
    }),
  );
  const bordering = pairs.filter(({ capacityMw }) => capacityMw > 0);
  const carriers = bordering.length > 0 ? bordering : pairs.map((pair) => ({ ...pair, capacityMw: 1 }));
  const shares = transfer.flowMw.map((mw) => sharesOf(carriers, Math.abs(mw)));
  return carriers.map(({ from, to }, k) => {
    const part = (mw: number, period: number): number => published(mw * shares[period][k]);
    return { ...transfer, from, to, flowMw: transfer.flowMw.map(part), receivedMw: transfer.receivedMw.map(part) };
  });
}

function withinZone(
  { areas, zone }: ZoneParty,
  across: Transfer<AreaParty>[],
  borderOf: BorderOf,
  solver: Solver,
): Transfer<AreaParty>[] {
  if (areas.length < 2) return [];
  const surplusMw = areas.map((area) => {
    const own = across.filter(({ from, to }) => from === area || to === area);
    return area.netPositionMw.map(
      (mw, period) => mw - sum(own.map((t) => leavingMw(t, area, Math.floor((period * zone.mtu) / t.mtu)))),
    );
  });
  const borders = innerBorders(areas, borderOf);
  const costs = borders.map(([a, b]) => borderOf(areas[a], areas[b])?.costs ?? DEFAULT_COSTS);
  return balanceAreas(borders, costs, surplusMw, solver).map((exactMw, index) => {
    const flowMw = exactMw.map(published);
    const [from, to] = borders[index];
    return { from: areas[from], to: areas[to], via: {}, mtu: zone.mtu, flowMw, receivedMw: flowMw };
  });
}

/** The given borders, and one between every two areas that those do not connect. */
function innerBorders(areas: AreaParty[], borderOf: BorderOf): [number, number][] {
  const pairs = areas.flatMap((_, a) => areas.slice(a + 1).map((_, k): [number, number] => [a, a + 1 + k]));
  const isGiven = ([a, b]: [number, number]): boolean => borderOf(areas[a], areas[b]) !== undefined;
  let island = areas.map((_, index) => index);
  for (const [a, b] of pairs.filter(isGiven)) {
    const [kept, joined] = [island[a], island[b]];
    island = island.map((label) => (label === joined ? kept : label));
  }
  return pairs.filter((pair) => isGiven(pair) || island[pair[0]] !== island[pair[1]]);
}
