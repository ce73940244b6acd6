// Between the model's units and the accepted orders by name.
import type { OrderRef } from '../../market/audit.js';
import { periodCount } from '../../market/calendar.js';
import type { Choices } from '../../market/decisions.js';
import { type Bound, clamp } from '../../solver/program.js';
import { type AuctionModel, type ComplexColumns, OFF, ON, type Selection } from '../model/model.js';
import { unknownDecision } from './unknown.js';

export type AcceptedOrders = Pick<Choices, 'blocks' | 'flexibleOrders' | 'complexOrders'>;

export function acceptedOrders(model: AuctionModel, selection: Selection, values: Float64Array): AcceptedOrders {
  const accepted: AcceptedOrders = { blocks: [], flexibleOrders: [], complexOrders: [] };
  model.units.forEach(({ column, refs, flexible, complex }, index) => {
    if (selection[index] !== ON) return;
    if (flexible) accepted.flexibleOrders.push({ ...refs[0], period: flexible.period + 1 });
    else if (complex) accepted.complexOrders.push({ ...refs[0], provisionalMatched: matched(model, complex, values) });
    else accepted.blocks.push(...refs.map((ref) => ({ ...ref, provisionalRatio: values[column] })));
  });
  return accepted;
}

function matched(model: AuctionModel, { order, steps }: ComplexColumns, values: Float64Array): number[] {
  const mw: number[] = new Array(periodCount(model.market, order.mtu)).fill(0);
  for (const { period, minQuantityMw } of order.periods) mw[period] += minQuantityMw;
  for (const { period, column } of steps) mw[period] += values[column];
  return mw;
}

function keyOf(list: string, { nemo, zone, id, period }: OrderRef & { period?: number }): string {
  return JSON.stringify([list, nemo, zone, id, period]);
}

/** Decides every unit in `selection`, and returns the bounds that hold each accepted one at its provisional volume. */
export function selectOrders(model: AuctionModel, accepted: AcceptedOrders, selection: Selection): Bound[] {
  const unitOf = new Map<string, number>();
  model.units.forEach(({ refs, flexible, complex }, index) => {
    const list = flexible ? 'flexibleOrders' : complex ? 'complexOrders' : 'blocks';
    for (const ref of refs) unitOf.set(keyOf(list, { ...ref, period: flexible && flexible.period + 1 }), index);
  });
  selection.fill(OFF, 0, model.units.length);
  const pins: Bound[] = [];
  for (const list of ['blocks', 'flexibleOrders', 'complexOrders'] as const) {
    accepted[list].forEach((order, k) => {
      const index = unitOf.get(keyOf(list, order));
      if (index === undefined) {
        const when = 'period' in order ? ` for period ${order.period}` : '';
        const [id, nemo, zone] = [order.id, order.nemo, order.zone].map((name) => JSON.stringify(name));
        throw unknownDecision(`${list}/${k}`, `such order ${id} of ${nemo} in zone ${zone}${when}`);
      }
      selection[index] = ON;
      const { column, minRatio, complex } = model.units[index];
      if ('provisionalRatio' in order) pins.push(pin(column, clamp(order.provisionalRatio, minRatio, 1)));
      if (!complex || !('provisionalMatched' in order)) return;
      const { length } = order.provisionalMatched;
      if (length !== periodCount(model.market, complex.order.mtu))
        throw unknownDecision(`${list}/${k}/provisionalMatched`, `day of ${length} periods for this order`);
      pins.push(...stepPins(model, complex, order.provisionalMatched));
    });
  }
  return pins;
}

/** The best steps are filled first. */
export function stepPins({ program }: AuctionModel, { order, steps }: ComplexColumns, matchedMw: number[]): Bound[] {
  const leftMw = matchedMw.slice();
  for (const { period, minQuantityMw } of order.periods) leftMw[period] -= minQuantityMw;
  return steps.map(({ period, column }) => {
    const mw = clamp(leftMw[period], 0, program.upper[column]);
    leftMw[period] -= mw;
    return pin(column, mw);
  });
}

function pin(column: number, value: number): Bound {
  return { column, lower: value, upper: value };
}
