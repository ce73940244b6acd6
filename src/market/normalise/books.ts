// Order books in canonical form.
import type { Block, Book, ComplexOrder, Curve, FlexibleOrder, Mtu } from '../market.js';
import type { BlockInput, ComplexOrderInput, CurveInput, FlexibleOrderInput, OrderBookInput } from '../session.js';
import { ascendingSet, type IndexOf, indexer, plain, plainOrAbsent, sortedById } from './canonical.js';
import type { Frame } from './network.js';
import { segmentsOfPoints, segmentsOfSteps } from './segments.js';

export function toBook(book: OrderBookInput, { dayMinutes, zones, zoneIndex }: Frame): Book {
  const zone = zoneIndex(book.zone);
  const { mtu, schedulingAreas } = zones[zone];
  const blocks = sortedById(book.blocks);
  const blockIndex = indexer(blocks);
  return {
    nemo: book.nemo,
    zone,
    schedulingArea: schedulingAreas.length > 0 ? (book.schedulingArea ?? schedulingAreas[0].id) : undefined,
    curves: sortedById(book.curves).map((curve) => toCurve(curve, mtu)),
    blocks: blocks.map((block) => toBlock(block, mtu, blockIndex)),
    flexibleOrders: sortedById(book.flexibleOrders).map((order) => toFlexibleOrder(order, mtu, dayMinutes)),
    complexOrders: sortedById(book.complexOrders).map((order) => toComplexOrder(order, mtu)),
  };
}

function toCurve(curve: CurveInput, zoneMtu: Mtu): Curve {
  const { id, side, participant, mtuMinutes: mtu = zoneMtu, steps = [], points } = curve;
  const { startPrice, endPrice, quantityMw } = points ? segmentsOfPoints(points) : segmentsOfSteps(steps, side);
  const meritOrder = plainOrAbsent(curve.meritOrder);
  return { id, side, participant, mtu, period: curve.period - 1, meritOrder, startPrice, endPrice, quantityMw };
}

function toBlock(block: BlockInput, zoneMtu: Mtu, blockIndex: IndexOf): Block {
  const { id, side, participant, mtuMinutes: mtu = zoneMtu, parents = [] } = block;
  return {
    id,
    side,
    participant,
    mtu,
    price: plain(block.price),
    firstPeriod: block.firstPeriod - 1,
    quantitiesMw: block.quantities.map(plain),
    minRatio: plain(block.minRatio ?? 1),
    parents: ascendingSet(parents.map(blockIndex)),
    loop: block.loop,
    exclusiveGroup: block.exclusiveGroup,
  };
}

function toFlexibleOrder(order: FlexibleOrderInput, zoneMtu: Mtu, dayMinutes: number): FlexibleOrder {
  const { id, side, participant, mtuMinutes: mtu = zoneMtu } = order;
  const periods = order.periods
    ? ascendingSet(order.periods.map((period) => period - 1))
    : Array.from({ length: dayMinutes / mtu }, (_, period) => period);
  return { id, side, participant, mtu, price: plain(order.price), quantityMw: order.quantity, periods };
}

function toComplexOrder(order: ComplexOrderInput, mtu: Mtu): ComplexOrder {
  const { id, side, participant } = order;
  const periods = order.periods.map(({ period, steps, minQuantity = 0 }) => {
    const { startPrice, quantityMw } = segmentsOfSteps(steps, side);
    const totalMw = quantityMw.reduce((sum, mw) => sum + mw, 0);
    return {
      period: period - 1,
      // Validation lets the minimum exceed the total by a rounding error.
      minQuantityMw: plain(Math.min(minQuantity, totalMw)),
      steps: startPrice.map((price, step) => ({ price, quantityMw: quantityMw[step] })),
    };
  });
  return {
    id,
    side,
    participant,
    mtu,
    periods: periods.filter(({ steps }) => steps.length > 0).sort((a, b) => a.period - b.period),
    fixedTermEur: plain(order.fixedTerm ?? 0),
    variableTerm: plainOrAbsent(order.variableTerm),
    gradientUpMw: plain(order.gradientUp ?? Infinity),
    gradientDownMw: plain(order.gradientDown ?? Infinity),
    scheduledStopPeriods: plain(order.scheduledStopPeriods ?? 0),
  };
}
