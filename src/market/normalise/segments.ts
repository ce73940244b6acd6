// Steps and points as segments, in order of acceptance.
import type { Side } from '../terms.js';
import { plain } from './canonical.js';

/**
 * Segment k offers quantityMw[k] > 0 at a price that runs from startPrice[k] to endPrice[k]; the two are equal on a
 * step. Segments stand in order of acceptance (prices rise for a seller, fall for a buyer); steps at one price are merged.
 */
export interface Segments {
  startPrice: number[];
  endPrice: number[];
  quantityMw: number[];
}

export function segmentsOfSteps(steps: number[][], side: Side): Segments {
  const direction = side === 'sell' ? 1 : -1;
  // Steps at one price are added smallest first: a floating-point sum depends on its order.
  const sorted = steps.toSorted((a, b) => direction * (a[0] - b[0]) || a[1] - b[1]);
  const startPrice: number[] = [];
  const quantityMw: number[] = [];
  for (let index = 0; index < sorted.length; index++) {
    const price = sorted[index][0];
    const mw = sorted[index][1];
    if (mw === 0) continue;
    const last = startPrice.length - 1;
    if (last >= 0 && startPrice[last] === price) quantityMw[last] += mw;
    else {
      startPrice.push(plain(price));
      quantityMw.push(mw);
    }
  }
  return { startPrice, endPrice: startPrice.slice(), quantityMw };
}

export function segmentsOfPoints(points: number[][]): Segments {
  const startPrice: number[] = [];
  const endPrice: number[] = [];
  const quantityMw: number[] = [];
  let segmentStartMw = 0;
  for (let index = 1; index < points.length; index++) {
    const from = points[index - 1];
    const to = points[index];
    if (to[1] === from[1]) continue;
    const last = startPrice.length - 1;
    // Prices are monotone, so this holds only when the last segment and this one are steps at one price.
    if (last >= 0 && startPrice[last] === to[0]) quantityMw[last] = to[1] - segmentStartMw;
    else {
      segmentStartMw = from[1];
      startPrice.push(plain(from[0]));
      endPrice.push(plain(to[0]));
      quantityMw.push(to[1] - from[1]);
    }
  }
  return { startPrice, endPrice, quantityMw };
}
