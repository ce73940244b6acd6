// The delivery day in its time zone, and the periods that divide it.
import type { Mtu } from './terms.js';

export const DEFAULT_TIME_ZONE = 'Europe/Brussels';
export const MTUS: Mtu[] = [15, 30, 60];

const MINUTE_MS = 60_000;
const QUARTER_MS = 15 * MINUTE_MS;
const DAY_MS = 1440 * MINUTE_MS;

export interface Day {
  /** Local midnight, in milliseconds since the epoch. */
  dayStartMs: number;
  /** 1380, 1440 or 1500. */
  dayMinutes: number;
}

export function periodCount(market: Pick<Day, 'dayMinutes'>, mtu: Mtu): number {
  return market.dayMinutes / mtu;
}

/** `period` counts from 0. */
export function periodStartMs(market: Pick<Day, 'dayStartMs'>, mtu: Mtu, period: number): number {
  return market.dayStartMs + period * mtu * MINUTE_MS;
}

export function hoursOf(mtu: Mtu): number {
  return mtu / 60;
}

export function coarsest(mtus: Mtu[]): Mtu {
  return MTUS.findLast((mtu) => mtus.includes(mtu)) ?? 15;
}

export function finest(mtus: Mtu[]): Mtu {
  return MTUS.find((mtu) => mtus.includes(mtu)) ?? 60;
}

/** Whether the text is YYYY-MM-DD and names a day that exists. */
export function isDate(text: string): boolean {
  if (!/^[12]\d{3}-\d{2}-\d{2}$/.test(text)) return false;
  const ms = Date.parse(text);
  return !Number.isNaN(ms) && new Date(ms).toISOString().startsWith(text);
}

export function isTimeZone(name: string): boolean {
  // Later Node versions also take offsets such as +01:00; a session must mean the same on all of them.
  if (!/^[A-Za-z]/.test(name)) return false;
  try {
    dateFormat(name);
    return true;
  } catch (error) {
    if (error instanceof RangeError) return false;
    throw error;
  }
}

/** Both arguments must be valid. */
export function locateDay(deliveryDay: string, timeZone: string): Day {
  const format = dateFormat(timeZone);
  const utcMidnightMs = Date.parse(deliveryDay);
  const dayStartMs = firstInstantMs(format, utcMidnightMs);
  return { dayStartMs, dayMinutes: (firstInstantMs(format, utcMidnightMs + DAY_MS) - dayStartMs) / MINUTE_MS };
}

function dateFormat(timeZone: string): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat('en-US', { timeZone, year: 'numeric', month: 'numeric', day: 'numeric' });
}

/** Bisects over quarter-hours rather than asking for 00:00, which some zones skip when the clocks go forward. */
function firstInstantMs(format: Intl.DateTimeFormat, utcMidnightMs: number): number {
  let before = -96;
  let within = 96;
  while (within - before > 1) {
    const middle = Math.floor((before + within) / 2);
    if (localDateMs(format, utcMidnightMs + middle * QUARTER_MS) >= utcMidnightMs) within = middle;
    else before = middle;
  }
  return utcMidnightMs + within * QUARTER_MS;
}

function localDateMs(format: Intl.DateTimeFormat, instantMs: number): number {
  const parts = format.formatToParts(instantMs);
  const part = (name: string): number => Number(parts.find(({ type }) => type === name)?.value);
  return Date.UTC(part('year'), part('month') - 1, part('day'));
}
