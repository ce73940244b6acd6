// A zone's orders in one period as one supply and one demand curve, which cross at the published price.
import type { Side } from '../market/market.js';
import { curveSlices, type Slice } from './fills.js';
import { sum, tidy } from './numbers.js';
import type { Outcome } from './outcome.js';

/** A corner of a curve. Straight lines join the corners. */
export interface Corner {
  price: number;
  volumeMw: number;
}

/** Less than this is what rounding leaves of a sum of published figures. */
const ROUNDING_MW = 1e-4;

/**
 * Returns the corners of each period, in order of acceptance, from one price limit to the other. Only the curves of
 * the zone's own MTU answer to one period's price. So whatever else was matched counts at any price, and so does the
 * net position: an import as supply, an export as demand.
 */
export function aggregateCurves(outcome: Outcome, zone: number, side: Side): (period: number) => Corner[] {
  const { mtu, minPrice, maxPrice } = outcome.market.zones[zone];
  const { matchedBuy, matchedSell, netPosition } = outcome.result.zones[zone];
  const slices = netPosition.map((): Slice[][] => []);
  const otherMw = [...(side === 'sell' ? matchedSell : matchedBuy)];
  for (const book of outcome.market.books.filter((candidate) => candidate.zone === zone)) {
    const { curves } = outcome.bookResult(book);
    for (const [index, curve] of book.curves.entries()) {
      if (curve.side !== side || curve.mtu !== mtu || curve.nationalPrice !== undefined) continue;
      slices[curve.period].push(curveSlices(curve));
      otherMw[curve.period] -= curves[index].matched;
    }
  }
  const sign = side === 'sell' ? 1 : -1;
  const [first, last] = side === 'sell' ? [minPrice, maxPrice] : [maxPrice, minPrice];
  return (period) => {
    const fixedMw = sum([otherMw[period], -sign * netPosition[period]].filter((mw) => mw > ROUNDING_MW));
    const ends = [
      { startPrice: first, endPrice: first, mw: fixedMw },
      { startPrice: last, endPrice: last, mw: 0 },
    ];
    return cornersOf([...ends, ...slices[period].flat()], sign);
  };
}

/** Sweeps the prices in order of acceptance: `sign` is 1 where they rise. */
function cornersOf(slices: Slice[], sign: number): Corner[] {
  const changes = new Map<number, { stepMw: number; slope: number; sloping: number }>();
  const change = (price: number, stepMw: number, slope: number): void => {
    const at = changes.get(price) ?? { stepMw: 0, slope: 0, sloping: 0 };
    changes.set(price, { stepMw: at.stepMw + stepMw, slope: at.slope + slope, sloping: at.sloping + Math.sign(slope) });
  };
  for (const { startPrice, endPrice, mw } of slices) {
    if (startPrice === endPrice) change(startPrice, mw, 0);
    else {
      change(startPrice, 0, mw / Math.abs(endPrice - startPrice));
      change(endPrice, 0, -mw / Math.abs(endPrice - startPrice));
    }
  }
  const corners: Corner[] = [];
  let [volumeMw, slope, sloping] = [0, 0, 0];
  for (const [price, at] of [...changes].sort(([a], [b]) => sign * (a - b))) {
    volumeMw += slope * Math.abs(price - (corners.at(-1)?.price ?? price));
    corners.push({ price, volumeMw: tidy(volumeMw) });
    volumeMw += at.stepMw;
    if (at.stepMw > 0) corners.push({ price, volumeMw: tidy(volumeMw) });
    sloping += at.sloping;
    // What rounding leaves of a steep segment's slope would grow over a wide gap of prices.
    slope = sloping === 0 ? 0 : slope + at.slope;
  }
  return corners;
}
