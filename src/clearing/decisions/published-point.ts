// A published result as a point of the welfare program, to the result's own rounding.
import type { Audit } from '../../market/audit.js';
import type { Curve, Order } from '../../market/market.js';
import type { Result } from '../../market/result.js';
import { clamp } from '../../solver/program.js';
import { type AuctionModel, type LineColumns, signOf } from '../model/model.js';
import { isAccepted } from '../model/selection.js';
import { stepPins } from './orders.js';

/** Sums of published figures that are this close count as equal. */
export const NEAR = 1e-4;

/** How release 0.1 notes a price that it held at a limit. */
const HELD_PRICE = /^Zone "(.*)", period (\d+): the equilibrium price of (\S+) is published/s;

export interface Published {
  model: AuctionModel;
  result: Result;
  values: Float64Array;
  /** By balance row. */
  prices: Float64Array;
  /** The same, but beyond the limit where the audit trail says so. */
  equilibrium: Float64Array;
}

export function readPublished(model: AuctionModel, result: Result, { events }: Audit): Published {
  const prices = Float64Array.from(result.zones.flatMap(({ price }) => price));
  const equilibrium = prices.slice();
  for (const { kind, detail } of events) {
    const [, name, period, price] = (kind === 'price-limit' && HELD_PRICE.exec(detail)) || [];
    const zone = model.market.zones.findIndex(({ id }) => JSON.stringify(id).slice(1, -1) === name);
    if (zone >= 0) equilibrium[model.firstBalanceRow[zone] + Number(period) - 1] = Number(price);
  }
  return { model, result, values: publishedValues(model, result), prices, equilibrium };
}

/** `result` has the market's shape. The steps that a complex order keeps while off are left at 0. */
export function publishedValues(model: AuctionModel, result: Result): Float64Array {
  const values = new Float64Array(model.program.columnCount);
  setUnits(model, result, values);
  setCurves(model, result, values);
  setNetwork(model, result, values);
  model.program.fillSlacks(values);
  return values;
}

function setUnits(model: AuctionModel, { orderBooks }: Result, values: Float64Array): void {
  const outcomes = new Map<Order | undefined, { ratio?: number; period?: number | null; matched?: number[] }>();
  model.market.books.forEach((book, b) => {
    const { blocks, flexibleOrders, complexOrders } = orderBooks[b];
    for (const [k, { ratio }] of blocks.entries()) outcomes.set(book.blocks[k], { ratio });
    for (const [k, { period }] of flexibleOrders.entries()) outcomes.set(book.flexibleOrders[k], { period });
    for (const [k, { status, matched }] of complexOrders.entries())
      outcomes.set(book.complexOrders[k], { ratio: Number(status === 'accepted'), matched });
  });
  for (const { column, blocks, flexible, complex } of model.units) {
    const { ratio = 0, period, matched = [] } = outcomes.get(flexible?.order ?? complex?.order ?? blocks[0]) ?? {};
    values[column] = flexible ? Number(period === flexible.period + 1) : ratio;
    if (complex && isAccepted(ratio))
      for (const pin of stepPins(model, complex, matched)) values[pin.column] = pin.lower;
  }
}

function setCurves(model: AuctionModel, { orderBooks, zones }: Result, values: Float64Array): void {
  const matchedMw = new Map<Curve, number>();
  model.market.books.forEach(({ curves }, b) => {
    for (const [k, curve] of curves.entries()) matchedMw.set(curve, orderBooks[b].curves[k].matched);
  });
  for (const { column, members } of model.nodes) {
    for (const { curve, firstSegment } of members) {
      const takingMw = firstSegment > 0 ? curve.quantityMw[0] : 0;
      values[column] += signOf(curve.side) * Math.max(0, (matchedMw.get(curve) ?? 0) - takingMw);
    }
  }
  for (const { zone, period, side, column, volumeMw } of model.takers) {
    const curtailedMw = zones[zone][side === 'buy' ? 'curtailedBuy' : 'curtailedSell'][period];
    values[column] = clamp(volumeMw - curtailedMw, 0, volumeMw);
  }
}

function setNetwork(model: AuctionModel, { lines, flowBased }: Result, values: Float64Array): void {
  const setFlow = ({ forward, backward }: LineColumns, mw: number): void => {
    if (backward === undefined || mw >= 0) values[forward] = mw;
    else values[backward] = -mw;
  };
  model.lines.forEach((periods, line) => {
    for (const [period, columns] of periods.entries()) setFlow(columns, lines[line].flow[period]);
  });
  model.market.regions.forEach(({ zones }, region) => {
    const { netPosition, exchanges } = flowBased[region];
    model.regions[region].forEach((at, period) => {
      for (const [k, zone] of zones.entries())
        values[at.positions[k]] = netPosition[model.market.zones[zone].id][period];
      for (const [border, columns] of at.exchanges.entries()) setFlow(columns, exchanges?.[border].flow[period] ?? 0);
    });
  });
}
