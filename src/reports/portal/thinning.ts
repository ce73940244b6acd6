// Europe's curves have millions of corners. A file keeps those that can be seen, in the whole chart or near the crossing.
import simplify from 'simplify-js';
import { between, type Curve, priceWindow } from './window.js';

/** As a share of the chart's width or height. The corners kept for the other chart can double it. */
const TOLERANCE = 0.004;
/** A curve with no more corners than this is kept whole. */
const FEW_CORNERS = 40;

/** The corners at `price` stay, so that the crossing is exact. */
export function thinned(curve: Curve, price: number): Curve {
  if (curve.length <= FEW_CORNERS) return curve;
  const [low, high] = priceWindow(price);
  const kept = new Set([
    ...visible(curve, curve),
    ...visible(around(curve, low, high), between(curve, [low, high])),
    ...around(curve, price, price),
  ]);
  return curve.filter((corner) => kept.has(corner));
}

/** The corners between two prices, and the next one at each end. */
function around(curve: Curve, low: number, high: number): Curve {
  const side = (index: number): number => {
    const [, price] = curve[index] ?? curve[Math.max(0, index - 1)];
    return Number(price > high) - Number(price < low);
  };
  return curve.filter((_, at) => side(at) === 0 || side(at - 1) !== side(at) || side(at + 1) !== side(at));
}

/** Douglas and Peucker's method, on a chart that `frame` just fills. */
function visible(corners: Curve, frame: Curve): Curve {
  const [first, last] = [frame.at(0), frame.at(-1)];
  if (!first || !last) return [];
  const [width, height] = [0, 1].map((axis) => Math.abs(last[axis] - first[axis]) || 1);
  const points = corners.map((corner) => ({ x: corner[0] / width, y: corner[1] / height, corner }));
  return (simplify(points, TOLERANCE, true) as typeof points).map(({ corner }) => corner);
}
