// The curves table: the points of aggregated curves, in any order, as exchanges publish them.
import type { Book } from '../draft/books.js';
import type { Draft } from '../draft/draft.js';
import { defined, entryOf } from '../draft/records.js';
import { Problems, refusal } from '../refusal.js';
import { count } from '../words.js';
import { type Bid, readBid, readQuantity } from './cells.js';
import type { Table } from './table.js';

interface Gathered extends Pick<Bid, 'side' | 'mtuMinutes'> {
  period: number;
  points: [price: number, mw: number, row: number][];
}

export function addCurves(table: Table, draft: Draft): string {
  const books = new Map<Book, Map<string, Gathered>>();
  const rows = table.forEachRow((row) => {
    const { book, side, mtuMinutes, price, period = row.lacks('period', 'a period') } = readBid(row, draft);
    const curves = entryOf(books, book, () => new Map());
    const curve = entryOf(curves, `${side} ${period} ${mtuMinutes}`, () => ({ side, mtuMinutes, period, points: [] }));
    curve.points.push([price, readQuantity(row, 'cumulativeQuantity'), row.number]);
  });
  const problems = new Problems();
  let total = 0;
  for (const [book, curves] of books) {
    total += curves.size;
    for (const curve of curves.values()) {
      const { side, period, mtuMinutes } = curve;
      problems.attempt(table.name, () => {
        const points = inMeritOrder(curve, table);
        book.add('curves', defined({ id: book.ids.free(`${side}-${period}`), side, period, mtuMinutes, points }));
      });
    }
  }
  problems.throwIfAny();
  return `${count(total, 'curve')} of ${count(rows, 'point')}`;
}

/** A first volume above 0 is a step at the first price. */
function inMeritOrder({ side, points }: Gathered, table: Table): number[][] {
  const sign = side === 'sell' ? 1 : -1;
  points.sort((a, b) => sign * (a[0] - b[0]) || a[1] - b[1]);
  const fall = points.findIndex(([, mw], index) => index > 0 && mw < points[index - 1][1]);
  if (fall > 0) {
    const [[priceBefore, mwBefore, rowBefore], [price, mw, row]] = points.slice(fall - 1);
    const found = `${mw} MW at ${price} EUR/MWh is less than the ${mwBefore} MW at ${priceBefore} in row ${rowBefore}`;
    const rule = `a ${side} curve's volume cannot fall as the price ${side === 'sell' ? 'rises' : 'falls'}`;
    throw refusal(table.place(row, 'cumulativeQuantity'), `${found}; ${rule}`);
  }
  const pairs = points.map(([price, mw]) => [price, mw]);
  return pairs[0][1] === 0 ? pairs : [[pairs[0][0], 0], ...pairs];
}
