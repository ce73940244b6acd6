// Between the model's units and orders by name.
import type { OrderRef } from '../../market/audit.js';
import type { Book, Order } from '../../market/market.js';
import type { BookResult, Result } from '../../market/result.js';
import type { Bound } from '../../solver/program.js';
import { type AuctionModel, OFF, ON, type Selection, type Unit } from '../model/model.js';
import { unitsByOrder } from '../model/units.js';
import { unknownDecision } from './unknown.js';

/** The lists of the orders that are switched on or off. */
type List = { [Key in keyof Book]-?: Book[Key] extends Order[] ? Key : never }[keyof Book];

export function acceptedUnits({ market, units }: AuctionModel, list: List, selection: Selection): Unit[] {
  const orders = new Set(market.books.flatMap((book): Order[] => book[list]));
  return units.filter((unit, index) => selection[index] === ON && orders.has(unit.orders[0]));
}

/** Switches on the units that recorded decisions name; all others are off. */
export class UnitChoices {
  private readonly indices = new Map<string, number>();

  constructor(
    private readonly model: AuctionModel,
    readonly selection: Selection,
  ) {
    model.units.forEach(({ refs, period }, index) => {
      for (const ref of refs) this.indices.set(keyOf(ref, period === undefined ? period : period + 1), index);
    });
    selection.fill(OFF, 0, model.units.length);
  }

  /** `place` is a pointer below `/decisions`. A period counts from 1. */
  accept(place: string, order: OrderRef & { period?: number }, fits: (unit: Unit) => boolean = () => true): Unit {
    const index = this.indices.get(keyOf(order, order.period));
    if (index === undefined || !fits(this.model.units[index])) {
      const when = order.period === undefined ? '' : ` for period ${order.period}`;
      const [id, nemo, zone] = [order.id, order.nemo, order.zone].map((name) => JSON.stringify(name));
      throw unknownDecision(place, `such order ${id} of ${nemo} in zone ${zone}${when}`);
    }
    this.selection[index] = ON;
    return this.model.units[index];
  }
}

function keyOf({ nemo, zone, id }: OrderRef, period: number | undefined): string {
  return JSON.stringify([nemo, zone, id, period]);
}

/** Each unit of a list's orders, with what a result says of its order. */
export function publishedUnits<L extends List & keyof BookResult>(
  model: AuctionModel,
  { orderBooks }: Result,
  list: L,
): [Unit, NonNullable<BookResult[L]>[number]][] {
  const unitsOf = unitsByOrder(model);
  return model.market.books.flatMap((book, b) =>
    (orderBooks[b][list] ?? []).flatMap((outcome, k) =>
      (unitsOf.get(book[list][k]) ?? []).map((unit): [Unit, NonNullable<BookResult[L]>[number]] => [unit, outcome]),
    ),
  );
}

export function pin(column: number, value: number): Bound {
  return { column, lower: value, upper: value };
}
