// What holds at every level: exchanges join real parties, lose what their line loses, balance each party,
// and add up to the exchanges of the level above.

import type { Exchange, Party } from '../../market/exchanges.js';
import type { Line } from '../../market/market.js';
import { groupBy } from '../core/group-by.js';
import { arriving } from '../network/losses.js';
import { at, exchangeName, expectEqual, type Level, partyKey, partyName, type Register, total } from './register.js';

/** False when the level is too malformed for the other checks. */
export function checkForm(register: Register, level: Level, exchanges: Exchange[]): boolean {
  let wellFormed = true;
  for (const exchange of exchanges) {
    const fault = formFault(register, level, exchange);
    if (fault === undefined) continue;
    register.report('exchange-form', `${level} ${exchangeName(exchange)}`, fault);
    wellFormed = false;
  }
  return wellFormed;
}

function formFault({ market, members }: Register, level: Level, exchange: Exchange): string | undefined {
  const [from, to] = [exchange.from, exchange.to].map((party) => members[level].get(partyKey(party)));
  if (!from || !to || from === to) return `it does not join two of the session's ${level}`;
  const count = market.dayMinutes / exchange.mtuMinutes;
  if (exchange.flow.length !== count || (exchange.received ?? exchange.flow).length !== count) {
    return `it needs ${count} periods`;
  }
  if (exchange.mtuMinutes < Math.min(from.mtu, to.mtu)) return 'its MTU is finer than its zones’';
  if (exchange.line !== undefined) {
    const line = market.lines.find(({ id }) => id === exchange.line);
    const fits = line && market.zones[line.from] === from.zone && market.zones[line.to] === to.zone;
    return fits && exchange.region === undefined ? undefined : 'no such line runs between its zones';
  }
  if (exchange.region === undefined) return from.zone === to.zone ? undefined : 'it names no line or region';
  const region = market.regions.find(({ id }) => id === exchange.region);
  const inside = region?.zones.filter((zone) => [from.zone, to.zone].includes(market.zones[zone]));
  return inside?.length === 2 ? undefined : 'no such region holds its two zones';
}

export function checkLosses(register: Register, level: Level, exchanges: Exchange[]): void {
  const { market } = register;
  const lossy = new Map<string | undefined, Line>(
    market.lines.filter(({ loss }) => loss !== 0).map((line) => [line.id, line]),
  );
  for (const exchange of exchanges) {
    const line = lossy.get(exchange.line);
    if (!line && !exchange.received) continue;
    expectEqual(register, 'exchange-loss', `${level} ${exchangeName(exchange)}`, 'what is received', (minute) => {
      const sentMw = at(market, exchange.flow, minute);
      const kept = line ? arriving(line, Math.floor(minute / line.mtu), sentMw) : 1;
      return [at(market, exchange.received ?? exchange.flow, minute), kept * sentMw];
    });
  }
}

/** A party's multilateral exchange, sent less received, is its net position. */
export function checkBalance(register: Register, level: Level, exchanges: Exchange[]): void {
  const { market } = register;
  const asFrom = groupBy(exchanges, ({ from }) => partyKey(from));
  const asTo = groupBy(exchanges, ({ to }) => partyKey(to));
  for (const [key, { party, netPositionMw }] of register.members[level]) {
    const netMw = (own: Exchange[] | undefined, sign: number, minute: number): number =>
      total(own ?? [], ({ flow, received = flow }) => {
        const sentMw = sign * at(market, flow, minute);
        return sentMw > 0 ? sentMw : sign * at(market, received, minute);
      });
    expectEqual(register, 'exchange-balance', `${level} ${partyName(party)}`, 'sent less received', (minute) => [
      netMw(asFrom.get(key), 1, minute) + netMw(asTo.get(key), -1, minute),
      at(market, netPositionMw, minute),
    ]);
  }
}

type Route = Pick<Exchange, 'from' | 'to' | 'line' | 'region'>;

function routeKey({ from, to, line, region }: Route): string {
  return JSON.stringify([partyKey(from), partyKey(to), line, region]);
}

/** The parts of an exchange all run its way and add up to it. Returns the parts of each exchange above. */
export function checkSums(
  register: Register,
  level: 'areas' | 'hubs',
  exchanges: Exchange[],
  above: Exchange[],
): Map<Exchange, Exchange[]> {
  const { market } = register;
  const up = ({ zone, area }: Party): Party => (level === 'hubs' ? { zone, area } : { zone });
  const crossing = exchanges.filter(({ from, to }) => partyKey(up(from)) !== partyKey(up(to)));
  const unclaimed = groupBy(crossing, (part) => routeKey({ ...part, from: up(part.from), to: up(part.to) }));
  const partsOf = new Map<Exchange, Exchange[]>();
  for (const whole of above) {
    const parts = unclaimed.get(routeKey(whole)) ?? [];
    unclaimed.delete(routeKey(whole));
    partsOf.set(whole, parts);
    for (const sign of [1, -1]) {
      const what = `what ${level} send ${sign > 0 ? 'forward' : 'back'}`;
      const sentMw = ({ flow }: Exchange, minute: number): number => Math.max(0, sign * at(market, flow, minute));
      expectEqual(register, 'exchange-sum', exchangeName(whole), what, (minute) => [
        total(parts, (part) => sentMw(part, minute)),
        sentMw(whole, minute),
      ]);
    }
  }
  for (const [stray] of unclaimed.values()) {
    register.report('exchange-sum', `${level} ${exchangeName(stray)}`, 'it is part of no exchange of the level above');
  }
  return partsOf;
}
