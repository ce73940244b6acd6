// The master problem's bound is valid only if its knots cover every true point of a graph.
import t from 'tap';
import { PriceGraph } from '../../dist/clearing/search/tree/price-graph.js';
import { CostCurve } from '../../dist/solver/cost-curve.js';
import { range, seeded } from '../support/random.js';

/** Steps, slopes and gaps, and points along them with the cost summed up from the left end. */
function drawCurve({ integer, decimal, chance }, hours) {
  const [knots, starts, ends, points] = [[0], [], [], []];
  let [price, costEur] = [-50, 0];
  for (const _ of range(integer(1, 120))) {
    const [mw, from] = [decimal(0.1, 300, 1), price + (chance(0.7) ? decimal(0, 20, 2) : 0)];
    const to = from + (chance(0.4) ? decimal(0, 15, 2) : 0);
    points.push({ mw: knots.at(-1), price: (price + from) / 2, costEur });
    for (const share of [0, 0.3, 0.5, 0.9, 1]) {
      const own = from + share * (to - from);
      points.push({
        mw: knots.at(-1) + share * mw,
        price: own,
        costEur: costEur + (hours * share * mw * (from + own)) / 2,
      });
    }
    costEur += (hours * mw * (from + to)) / 2;
    knots.push(knots.at(-1) + mw);
    starts.push(from * hours);
    ends.push(to * hours);
    price = to;
  }
  return { curve: new CostCurve(knots, starts, ends), points };
}

function isCovered({ mw, price, costEur }, knots) {
  return knots.slice(1).some((right, k) => {
    const left = knots[k];
    if (mw < left.mw - 1e-7 || mw > right.mw + 1e-7 || price < left.price - 1e-7 || price > right.price + 1e-7)
      return false;
    const share =
      right.mw - left.mw > 1e-9
        ? (mw - left.mw) / (right.mw - left.mw)
        : (price - left.price) / (right.price - left.price || 1);
    const mix = (figure) => left[figure] + share * (right[figure] - left[figure]);
    return mix('costEur') <= costEur + 1e-5 && mix('low') <= price + 1e-6 && mix('high') >= price - 1e-6;
  });
}

t.test('every point of a window is a mix of two neighbouring knots, at no lower cost', async (t) => {
  let checked = 0;
  const missed = range(300).filter((seed) => {
    const random = seeded(seed);
    const hours = random.pick([0.25, 1]);
    const { curve, points } = drawCurve(random, hours);
    const graph = new PriceGraph(curve, { hours, minPrice: -500, maxPrice: 4000 });
    const [low, high] = [random.pick(points), random.pick(points)].sort((a, b) => a.mw - b.mw || a.price - b.price);
    const window = graph.within({ lowMw: low.mw, highMw: high.mw, lowPrice: low.price, highPrice: high.price });
    const jumps = range(random.integer(0, 2)).map(() => random.pick(points).price);
    const knots = graph.knots(window, random.pick(points).price, random.integer(4, 60), jumps);
    const inside = points.slice(points.indexOf(low), points.indexOf(high) + 1);
    checked += inside.length;
    return !inside.every((point) => isCovered(point, knots));
  });
  t.same(missed, []);
  t.ok(checked > 10_000);
});
