// What the checks of scheduled exchanges share: the parties, and published series read by the minute.
import type { Exchange, Party } from '../../market/exchanges.js';
import type { Market, Zone } from '../../market/market.js';
import type { Result } from '../../market/result.js';
import { VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';

export type Level = 'zones' | 'areas' | 'hubs';
export type Report = (rule: string, where: string, detail: string) => void;

export interface Member {
  party: Party;
  zone: Zone;
  /** Of its exchanges and the series below: its region's, where that is finer than its zone's. */
  mtu: number;
  price: number[];
  netPositionMw: number[];
}

export interface Register {
  market: Market;
  result: Result;
  report: Report;
  /** The start of each of the finest periods, in minutes from midnight. */
  minutes: number[];
  /** By `partyKey`. */
  members: Record<Level, Map<string, Member>>;
}

export function partyKey({ zone, area, nemo }: Party): string {
  return JSON.stringify([zone, area, nemo]);
}

export function partyName({ zone, area, nemo }: Party): string {
  return [zone, area === zone ? undefined : area, nemo].filter((part) => part !== undefined).join('/');
}

export function exchangeName({ from, to, line, region }: Omit<Exchange, 'mtuMinutes' | 'flow'>): string {
  const via = line ?? region;
  return `${partyName(from)} → ${partyName(to)}${via === undefined ? '' : ` via ${via}`}`;
}

export function at(market: Market, series: number[], minute: number): number {
  return series[Math.floor((minute * series.length) / market.dayMinutes)];
}

export function total<T>(items: readonly T[], of: (item: T) => number): number {
  let sum = 0;
  for (const item of items) sum += of(item);
  return sum;
}

/** Reports the first moment at which two quantities differ. */
export function expectEqual(
  { minutes, report }: Register,
  rule: string,
  where: string,
  what: string,
  pairAt: (minute: number) => [actualMw: number, expectedMw: number],
): void {
  for (const minute of minutes) {
    const [actualMw, expectedMw] = pairAt(minute);
    if (Math.abs(actualMw - expectedMw) <= VOLUME_MW) continue;
    report(
      rule,
      `${where}, minute ${minute}`,
      `${what} is ${shown(actualMw)} MW, and should be ${shown(expectedMw)} MW`,
    );
    return;
  }
}

export function openRegister(market: Market, result: Result, report: Report): Register {
  const members: Register['members'] = { zones: new Map(), areas: new Map(), hubs: new Map() };
  const zoneResults = new Map(result.zones.map((zone) => [zone.id, zone]));
  const hubResults = new Map(result.hubs.map(({ zone, nemo, netPosition }) => [partyKey({ zone, nemo }), netPosition]));
  market.zones.forEach((zone, index) => {
    const { price = [], netPosition = [] } = zoneResults.get(zone.id) ?? {};
    const mtu = Math.min(zone.mtu, market.regions.find(({ zones }) => zones.includes(index))?.mtu ?? zone.mtu);
    const refined = (series: number[]): number[] =>
      mtu === zone.mtu ? series : series.flatMap((value) => new Array<number>(zone.mtu / mtu).fill(value));
    const enrol = (level: Level, party: Party, netPositionMw: number[]): void => {
      members[level].set(partyKey(party), {
        party,
        zone,
        mtu,
        price: refined(price),
        netPositionMw: refined(netPositionMw),
      });
    };
    enrol('zones', { zone: zone.id }, netPosition);
    const areas = zone.schedulingAreas.length === 0 ? [zone.id] : zone.schedulingAreas.map(({ id }) => id);
    for (const area of areas) {
      const positionMw = price.map(() => 0);
      const books = market.books.filter((book) => book.zone === index && (book.schedulingArea ?? areas[0]) === area);
      for (const { nemo } of books) {
        const hubMw = hubResults.get(partyKey({ zone: zone.id, nemo })) ?? [];
        enrol('hubs', { zone: zone.id, area, nemo }, hubMw);
        for (const [period, mw] of hubMw.entries()) positionMw[period] += mw;
      }
      enrol('areas', { zone: zone.id, area }, positionMw);
      if (books.length === 0) enrol('hubs', { zone: zone.id, area }, positionMw);
    }
  });
  const step = market.zones.reduce((finest, { mtu }) => Math.min(finest, mtu), 60);
  const minutes = Array.from({ length: market.dayMinutes / step }, (_, period) => period * step);
  return { market, result, report, minutes, members };
}
