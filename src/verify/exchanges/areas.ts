// Scheduling areas: their positions, the split of each border, and least-cost balancing.

import type { AreaResult, Exchange } from '../../market/exchanges.js';
import type { Zone } from '../../market/market.js';
import type { AreaBorder } from '../../market/network/area-borders.js';
import { DEFAULT_COSTS, type FlowCosts } from '../../market/network/costs.js';
import { groupBy } from '../core/group-by.js';
import { RESOLUTION, TRANSFER_MW } from '../tolerances.js';
import { at, exchangeName, expectEqual, partyKey, partyName, type Register, total } from './register.js';

export function checkAreaPositions(register: Register, areas: AreaResult[]): void {
  const { market, report, members } = register;
  const listed = groupBy(areas, ({ zone, id }) => partyKey({ zone, area: id }));
  if (areas.length !== members.areas.size) {
    report('area-position', 'schedulingAreas', `it lists ${areas.length} areas of the session's ${members.areas.size}`);
  }
  for (const [key, { party, zone, netPositionMw }] of members.areas) {
    const where = `area ${partyName(party)}`;
    const area = listed.get(key)?.[0];
    const count = market.dayMinutes / zone.mtu;
    if (
      area?.mtuMinutes !== zone.mtu ||
      area.netPosition.length !== count ||
      area.netPositionRounded.length !== count
    ) {
      report('area-position', where, `it needs an entry with ${count} periods of ${zone.mtu} minutes`);
      continue;
    }
    if (area.tso !== zone.schedulingAreas.find(({ id }) => id === area.id)?.tso) {
      report('area-position', where, 'its TSO is not the session’s');
    }
    expectEqual(register, 'area-position', where, 'the net position', (minute) => [
      at(market, area.netPosition, minute),
      at(market, netPositionMw, minute),
    ]);
    const period = area.netPosition.findIndex((mw, t) => !isRounded(zone, mw, area.netPositionRounded[t]));
    if (period >= 0) {
      const detail = `${area.netPosition[period]} MW does not round to ${area.netPositionRounded[period]} MW`;
      report('rounding', `${where}, period ${period + 1}`, detail);
    }
  }
}

function isRounded({ volumeTick, rounding }: Zone, mw: number, roundedMw: number): boolean {
  const ticks = Math.round(roundedMw / volumeTick);
  if (Math.abs(roundedMw - ticks * volumeTick) > 1e-7) return false;
  // In MW and away from zero; 1e-7 is well below the last published digit.
  const excess = (mw - roundedMw) * (mw < 0 ? -1 : 1);
  if (rounding === 'down') return excess > -1e-7 && excess < volumeTick - 1e-7;
  const beyondHalf = Math.abs(excess) - volumeTick / 2;
  if (Math.abs(beyondHalf) > 1e-7) return beyondHalf < 0;
  return rounding === 'half-up' ? excess < 0 : ticks % 2 === 0;
}

function areasOf({ members }: Register, zone: string): string[] {
  return [...members.areas.values()].flatMap(({ party }) => (party.zone === zone && party.area ? [party.area] : []));
}

function borderOf({ market }: Register, a: string | undefined, b: string | undefined): AreaBorder | undefined {
  return market.areaBorders.find(({ from, to }) => (from === a && to === b) || (from === b && to === a));
}

function capacityMw(register: Register, a: string | undefined, b: string | undefined): number {
  return borderOf(register, a, b)?.thermalCapacityMw ?? 0;
}

/** One of the area borders between two zones, with what it carries of one exchange. */
interface Route extends FlowCosts {
  name: string;
  capacityMw: number;
  mwAt(minute: number): number;
}

/** Borders of equal costs share by thermal capacity, and no move to a border of other costs would save anything. */
export function checkAreaSplit(register: Register, partsOf: Map<Exchange, Exchange[]>): void {
  for (const [whole, parts] of partsOf) {
    const routes = routesOf(register, whole, parts);
    if (routes.length < 2) continue;
    const alike = groupBy(routes, ({ linearCost, quadraticCost }) => `${linearCost} ${quadraticCost}`);
    for (const peers of alike.values()) {
      const thermalMw = total(peers, (route) => route.capacityMw);
      for (const { name, capacityMw: own, mwAt } of peers) {
        expectEqual(register, 'area-split', name, 'the flow', (minute) => [
          mwAt(minute),
          own > 0 ? (own / thermalMw) * total(peers, (route) => route.mwAt(minute)) : 0,
        ]);
      }
    }
    const borders = routes.filter((route) => route.capacityMw > 0);
    const costly = alike.size > 1 ? register.minutes.find((minute) => couldSave(borders, minute)) : undefined;
    if (costly !== undefined)
      register.report('area-cost', `${exchangeName(whole)}, minute ${costly}`, 'another split would cost less');
  }
}

/** Where two zones have no area border, every pair of their areas counts as one. */
function routesOf(register: Register, whole: Exchange, parts: Exchange[]): Route[] {
  const pairs = areasOf(register, whole.from.zone).flatMap((a) => areasOf(register, whole.to.zone).map((b) => [a, b]));
  const otherwiseMw = pairs.some(([a, b]) => borderOf(register, a, b)) ? 0 : 1;
  return pairs.map(([a, b]) => {
    const { thermalCapacityMw = otherwiseMw, costs = DEFAULT_COSTS } = borderOf(register, a, b) ?? {};
    const own = parts.filter(({ from, to }) => from.area === a && to.area === b);
    return {
      ...costs,
      name: exchangeName({ ...whole, from: { ...whole.from, area: a }, to: { ...whole.to, area: b } }),
      capacityMw: thermalCapacityMw,
      mwAt: (minute) => total(own, ({ flow }) => at(register.market, flow, minute)),
    };
  });
}

/** A border's quadratic cost counts in inverse proportion to its capacity. */
function couldSave(borders: Route[], minute: number): boolean {
  const meanMw = total(borders, (route) => route.capacityMw) / borders.length;
  const [more, less] = [TRANSFER_MW, -TRANSFER_MW].map((moveMw) =>
    borders.map((route) => {
      const mw = Math.abs(route.mwAt(minute)) + moveMw;
      return mw < 0 ? -Infinity : route.linearCost + (2 * route.quadraticCost * mw * meanMw) / route.capacityMw;
    }),
  );
  return Math.max(...less) > Math.min(...more) + RESOLUTION;
}

/** Flows within a zone use its borders only, and no detour round a loop of areas would cost less. */
export function checkInnerFlows(register: Register, exchanges: Exchange[]): void {
  const { market, minutes, report } = register;
  const inner = exchanges.filter(({ from, to }) => from.zone === to.zone);
  for (const [zone, own] of groupBy(inner, ({ from }) => from.zone)) {
    const areas = areasOf(register, zone);
    const open = openBorders(areas.map((a) => areas.map((b) => capacityMw(register, a, b) > 0)));
    const costs = areas.map((a) => areas.map((b) => borderOf(register, a, b)?.costs ?? DEFAULT_COSTS));
    const ends = own.map(({ from, to }) => [areas.indexOf(from.area ?? ''), areas.indexOf(to.area ?? '')]);
    for (const [index, [a, b]] of ends.entries()) {
      if (!open[a][b]) report('area-split', exchangeName(own[index]), 'the two areas share no border');
    }
    const costly = minutes.find((minute) => {
      const flowMw = areas.map(() => areas.map(() => 0));
      for (const [index, [a, b]] of ends.entries()) {
        flowMw[a][b] += at(market, own[index].flow, minute);
        flowMw[b][a] -= at(market, own[index].flow, minute);
      }
      const cost = shortestPaths(
        flowMw.map((row, a) => row.map((mw, b) => (open[a][b] ? marginalCost(mw, costs[a][b]) : Infinity))),
      );
      return cost.some((row, a) => row[a] < 0);
    });
    if (costly !== undefined)
      report('area-cost', `zone ${zone}, minute ${costly}`, 'its areas can balance at less cost');
  }
}

/** A tolerance further on, and a little more, so that rounding cannot make a loop of equal costs look cheaper. */
function marginalCost(flowMw: number, { linearCost, quadraticCost }: FlowCosts): number {
  const furtherMw = flowMw + TRANSFER_MW;
  return (furtherMw < 0 ? -linearCost : linearCost) + 2 * quadraticCost * furtherMw + RESOLUTION;
}

/** Two areas that the given borders do not connect may exchange directly. */
function openBorders(given: boolean[][]): boolean[][] {
  const steps = shortestPaths(given.map((row) => row.map((border) => (border ? 1 : Infinity))));
  return given.map((row, a) => row.map((border, b) => a !== b && (border || steps[a][b] === Infinity)));
}

/** Floyd and Warshall's method, in place. */
function shortestPaths(length: number[][]): number[][] {
  for (const via of length.keys()) {
    for (const row of length) for (const to of row.keys()) row[to] = Math.min(row[to], row[via] + length[via][to]);
  }
  return length;
}
