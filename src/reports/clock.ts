// Real timestamps for period numbers.

import { periodCount, periodStartMs } from '../market/calendar.js';
import type { Market, Mtu } from '../market/market.js';
import Type from '../market/type.js';

export interface Stamp {
  period: number;
  mtuMinutes: Mtu;
  start: string;
  end: string;
  localStart: string;
}

export const stampFields = {
  period: Type.Integer({ description: 'From 1 at local midnight' }),
  mtuMinutes: Type.Enum([15, 30, 60]),
  start: Type.String({ description: 'UTC' }),
  end: Type.String({ description: 'UTC' }),
  localStart: Type.String({ description: "In the session's time zone, with its offset" }),
};

export function utcText(instantMs: number): string {
  return `${new Date(instantMs).toISOString().slice(0, 19)}Z`;
}

const known = new WeakMap<Market, Partial<Record<Mtu, Stamp[]>>>();

/** One for each period of the day. */
export function stamps(market: Market, mtu: Mtu): Stamp[] {
  const byMtu = known.get(market) ?? {};
  known.set(market, byMtu);
  byMtu[mtu] ??= stampDay(market, mtu);
  return byMtu[mtu];
}

const offsetFormats = new Map<string, Intl.DateTimeFormat>();

/** As +01:00. */
function offsetText(timeZone: string, instantMs: number): string {
  const format =
    offsetFormats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  offsetFormats.set(timeZone, format);
  return /GMT([+-]\d\d:\d\d)/.exec(format.format(instantMs))?.[1] ?? '+00:00';
}

/** How far the local clock is ahead of UTC. */
export function offsetMs(timeZone: string, instantMs: number): number {
  return -Date.parse(`1970-01-01T00:00:00${offsetText(timeZone, instantMs)}`);
}

function stampDay(market: Market, mtu: Mtu): Stamp[] {
  const { timeZone } = market;
  return Array.from({ length: periodCount(market, mtu) }, (_, period) => {
    const startMs = periodStartMs(market, mtu, period);
    return {
      period: period + 1,
      mtuMinutes: mtu,
      start: utcText(startMs),
      end: utcText(periodStartMs(market, mtu, period + 1)),
      localStart: utcText(startMs + offsetMs(timeZone, startMs)).replace('Z', offsetText(timeZone, startMs)),
    };
  });
}
