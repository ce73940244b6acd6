// Exchanges between zones are the published flows, and a region's income follows from its positions.
import type { Exchange, RegionIncome } from '../../market/exchanges.js';
import { groupBy } from '../core/group-by.js';
import { at, expectEqual, partyKey, type Register, total } from './register.js';

export function checkZoneExchanges(register: Register, exchanges: Exchange[]): void {
  const { market, result } = register;
  const flowMw = (own: Exchange[], minute: number): number => total(own, ({ flow }) => at(market, flow, minute));
  const byLine = groupBy(exchanges, ({ line }) => line ?? '');
  for (const { id, flow } of result.lines) {
    expectEqual(register, 'exchange-sum', `line ${id}`, 'the scheduled exchange', (minute) => [
      flowMw(byLine.get(id) ?? [], minute),
      at(market, flow, minute),
    ]);
  }
  for (const { id, netPosition, exchanges: borders = [] } of result.flowBased) {
    const own = exchanges.filter(({ region }) => region === id);
    let bordersCarryAll = true;
    for (const [zone, positionMw] of Object.entries(netPosition)) {
      const [out, into] = [own.filter(({ from }) => from.zone === zone), own.filter(({ to }) => to.zone === zone)];
      expectEqual(register, 'exchange-sum', `region ${id}, zone ${zone}`, 'the net exchange', (minute) => [
        flowMw(out, minute) - flowMw(into, minute),
        at(market, positionMw, minute),
      ]);
      bordersCarryAll &&= positionMw.every((mw, period) => {
        const carriedMw = total(borders, (b) => (Number(b.from === zone) - Number(b.to === zone)) * b.flow[period]);
        return Math.abs(mw - carriedMw) < 1e-4;
      });
    }
    for (const { from, to, flow } of bordersCarryAll ? borders : []) {
      const over = own.filter((exchange) => exchange.from.zone === from && exchange.to.zone === to);
      expectEqual(
        register,
        'exchange-sum',
        `region ${id}, border ${from}–${to}`,
        'the scheduled exchange',
        (minute) => [flowMw(over, minute), at(market, flow, minute)],
      );
    }
  }
}

export function checkRegionIncomes(
  { market, result, report, members, minutes }: Register,
  incomes: RegionIncome[],
): void {
  if (incomes.length !== market.regions.length) {
    report('region-income', 'congestionIncomeByRegion', `it needs ${market.regions.length} entries, one a region`);
    return;
  }
  const hours = market.dayMinutes / minutes.length / 60;
  market.regions.forEach(({ id, mtu }, index) => {
    const { congestionIncome, ...head } = incomes[index];
    const expectedEur = new Array<number>(market.dayMinutes / mtu).fill(0);
    if (head.id !== id || head.mtuMinutes !== mtu || congestionIncome.length !== expectedEur.length) {
      report('region-income', `region ${id}`, `entry ${index} should be this region's, at ${mtu} minutes`);
      return;
    }
    const positions = result.flowBased.find((region) => region.id === id)?.netPosition ?? {};
    for (const [zone, positionMw] of Object.entries(positions)) {
      const price = members.zones.get(partyKey({ zone }))?.price ?? [];
      for (const minute of minutes) {
        expectedEur[Math.floor(minute / mtu)] -= at(market, price, minute) * at(market, positionMw, minute) * hours;
      }
    }
    const period = expectedEur.findIndex((eur, t) => !(Math.abs(eur - congestionIncome[t]) <= 0.01));
    if (period < 0) return;
    const detail = `it is ${congestionIncome[period]} EUR, and prices and positions give ${expectedEur[period]} EUR`;
    report('region-income', `region ${id}, period ${period + 1}`, detail);
  });
}
