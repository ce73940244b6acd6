// What is switched on or off as one, and what a column offers to the market.
import { hoursOf } from '../../market/calendar.js';
import type { Order } from '../../market/market.js';
import type { Entry } from '../../solver/program.js';
import { inject, rowsUnder } from './balance.js';
import { type AuctionModel, type Draft, signOf, type Unit } from './model.js';
import { addTo } from './ranking.js';

export function addUnit(draft: Draft): number {
  const column = draft.program.addColumn({ lower: 0, upper: 1 });
  draft.decisions.push({
    kind: 'order',
    branches: [[{ column, lower: 0, upper: 0 }], [{ column, lower: 1, upper: 1 }]],
  });
  return draft.units.push({ column, minRatio: 1, refs: [], orders: [], parents: [], children: [] }) - 1;
}

/** Makes each unit of `column` trade `mw` of an order in one period. */
export function offer(draft: Draft, zone: number, order: Order, column: number, at: Offer): void {
  if (at.mw === 0) return;
  const mw = signOf(order.side) * at.mw;
  inject(draft.orderEntries, rowsUnder(draft, zone, order.mtu, at.period), column, mw);
  draft.program.cost[column] += mw * hoursOf(order.mtu) * at.price;
}

interface Offer {
  period: number;
  mw: number;
  price: number;
}

export function addExclusive(draft: Draft, group: number[]): void {
  draft.exclusive.push(group);
  const entries = group.map((unit: number): Entry => [draft.units[unit].column, 1]);
  draft.later.push((): unknown => draft.program.addRow(entries, -Infinity, 1));
}

/** By order, the units that it has a part in. */
export function unitsByOrder({ units }: AuctionModel): Map<Order, Unit[]> {
  const found = new Map<Order, Unit[]>();
  for (const unit of units) for (const order of unit.orders) addTo(found, order, unit);
  return found;
}
