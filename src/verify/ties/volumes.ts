// Volume ties among the curves of one zone, MTU and period: most volume, then merit order, then pro rata.
import type { Book, Curve } from '../../market/market.js';
import { groupBy } from '../core/group-by.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import { PRICE, TRANSFER_MW } from '../tolerances.js';
import { shown } from '../violation.js';

/** A step at the money. */
interface Tied {
  book: Book;
  curve: Curve;
  price: number;
  quantityMw: number;
  acceptedMw: number;
}

export function checkVolumeTies(inspection: Inspection): void {
  const tied = inspection.market.books.flatMap((book, b) =>
    book.curves.flatMap((curve, k) =>
      stepsAtTheMoney(inspection, book, curve, inspection.result.orderBooks[b].curves[k].matched),
    ),
  );
  for (const steps of groupBy(
    tied,
    ({ book, curve, price }) => `${book.zone} ${curve.mtu} ${curve.period} ${price}`,
  ).values()) {
    if (steps.length < 2) continue;
    const sides = [...groupBy(steps, ({ curve }) => curve.side).values()];
    const [left, opposite] = sides.map((side) => side.find(hasRoom));
    if (left && opposite) {
      flag(
        inspection,
        'tie-volume',
        left,
        `it has volume left at ${left.price} EUR/MWh, and so has ${nameOf(inspection, opposite)}`,
      );
    }
    for (const side of sides) checkSide(inspection, side);
  }
}

function stepsAtTheMoney(inspection: Inspection, book: Book, curve: Curve, matchedMw: number): Tied[] {
  if (curve.nationalPrice !== undefined) return [];
  const coarser = curve.mtu > inspection.market.zones[book.zone].mtu;
  if (coarser && inspection.touchesLimit(book.zone, curve.mtu, curve.period)) return [];
  const seen = inspection.price(book.zone, curve.mtu, curve.period);
  const steps: Tied[] = [];
  let beforeMw = 0;
  for (let k = 0; k < curve.quantityMw.length; k++) {
    const price = curve.startPrice[k];
    const quantityMw = curve.quantityMw[k];
    if (Math.abs(price - seen) <= PRICE && price === curve.endPrice[k]) {
      steps.push({
        book,
        curve,
        price,
        quantityMw,
        acceptedMw: Math.min(quantityMw, Math.max(0, matchedMw - beforeMw)),
      });
    }
    beforeMw += quantityMw;
  }
  return steps;
}

function checkSide(inspection: Inspection, steps: Tied[]): void {
  const ranks = [...groupBy(steps, ({ curve }) => curve.meritOrder ?? Infinity)].sort(([a], [b]) => a - b);
  let waiting: Tied | undefined;
  for (const [, equals] of ranks) {
    const served = equals.find(({ acceptedMw }) => acceptedMw > TRANSFER_MW);
    if (waiting && served) {
      flag(
        inspection,
        'tie-merit-order',
        served,
        `it is accepted at ${served.price} EUR/MWh ahead of ${nameOf(inspection, waiting)}`,
      );
    }
    waiting ??= equals.find(hasRoom);
    const share =
      equals.reduce((mw, step) => mw + step.acceptedMw, 0) / equals.reduce((mw, step) => mw + step.quantityMw, 0);
    const favoured = equals.find(({ acceptedMw, quantityMw }) => acceptedMw - share * quantityMw > TRANSFER_MW);
    if (!favoured) continue;
    const detail = `its step at ${favoured.price} EUR/MWh has ${shown(favoured.acceptedMw)} MW, but its share is ${shown(share * favoured.quantityMw)}`;
    flag(inspection, 'tie-pro-rata', favoured, detail);
  }
}

function hasRoom({ quantityMw, acceptedMw }: Tied): boolean {
  return quantityMw - acceptedMw > TRANSFER_MW;
}

function nameOf(inspection: Inspection, { book, curve }: Tied): string {
  return inspection.orderName('curve', book, curve);
}

function flag(inspection: Inspection, rule: string, step: Tied, detail: string): void {
  inspection.flag(rule, inPeriod(nameOf(inspection, step), step.curve.period), detail);
}
