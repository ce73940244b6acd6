// A result's warnings, against its figures. One of release 0.1 has none, and need not.

import { orderPresence } from '../../market/presence.js';
import type { Warning } from '../../market/warnings.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import { zeros } from '../core/periods.js';
import { widenedById } from '../network/ramp-slack.js';
import { PRICE, VOLUME_MW } from '../tolerances.js';

/** Whether a warning has to name a period, and whether it may. */
type Call = [must: boolean, may: boolean];
/** By id, and then by period. */
type Calls = [id: string, byPeriod: Call[]][];

function callsByCode(inspection: Inspection): [Warning['code'], Calls][] {
  const { market, result } = inspection;
  const [anyOrder, anyCurve] = [orderPresence(market), orderPresence(market, ['curves'])];
  const ofZones = (call: (z: number, t: number) => Call): Calls =>
    result.zones.map(({ id, price }, z) => [id, price.map((_, t) => call(z, t))]);
  const off = (z: number, t: number, share: number): number => {
    const { minPrice, maxPrice } = market.zones[z];
    return Math.abs(result.zones[z].price[t] - ((1 - share) * minPrice + share * maxPrice));
  };
  const offLimits = (z: number, t: number): number => Math.min(off(z, t, 0), off(z, t, 1));
  const leftMw = (z: number, t: number): number =>
    Math.max(result.zones[z].curtailedBuy[t], result.zones[z].curtailedSell[t]);
  const isReal = (z: number): boolean => !market.zones[z].virtual;
  const loose = market.zones.map((_, z) => !isReal(z) && market.lines.every(({ from, to }) => from !== z && to !== z));
  const regions: Calls = market.regions.map(({ id, mtu, mtuGiven, zones }) => {
    const coarse = !mtuGiven && zones.some((z) => market.zones[z].mtu < mtu);
    return [id, zeros(market, mtu).map(() => [coarse, coarse])];
  });
  return [
    ['no-orders', ofZones((z, t) => [isReal(z) && !anyOrder[z][t] && off(z, t, 0.5) === 0, !anyCurve[z][t]])],
    ['price-limit', ofZones((z, t) => [offLimits(z, t) === 0, offLimits(z, t) <= PRICE])],
    ['curtailment', ofZones((z, t) => [leftMw(z, t) > 2 * VOLUME_MW, leftMw(z, t) > 0])],
    ['region-mtu', regions],
    [
      'ramp-slack',
      [...widenedById(inspection)].map(([id, byPeriod]) => [id, byPeriod.map((mw) => [mw > 2 * VOLUME_MW, mw > 0])]),
    ],
    ['unconnected', ofZones((z) => [loose[z], loose[z]])],
  ];
}

export function checkWarnings(inspection: Inspection): void {
  const { warnings } = inspection.result;
  if (!warnings) return;
  for (const [code, calls] of callsByCode(inspection)) {
    const flag = (id: string, t: number, detail: string): void =>
      inspection.flag('warning', inPeriod(`${code} for ${id}`, t), detail);
    const given = warnings.filter((own) => own.code === code);
    const byId = new Map(calls);
    for (const { id, periods } of given) {
      if (periods.length === 0) inspection.flag('warning', `${code} for ${id}`, 'it names no period');
      for (const period of periods) if (!byId.get(id)?.[period - 1]?.[1]) flag(id, period - 1, 'nothing calls for it');
    }
    for (const [id, byPeriod] of calls) {
      const named = new Set(given.flatMap((own) => (own.id === id ? own.periods : [])));
      for (const [t, [must]] of byPeriod.entries()) if (must && !named.has(t + 1)) flag(id, t, 'it is missing');
    }
  }
}
