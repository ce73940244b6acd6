// The master problem's bound is valid only if it never understates what an order's steps earn.
import t from 'tap';
import { buildModel } from '../../dist/clearing/model/build.js';
import { problemOf } from '../../dist/clearing/search/problem.js';
import { stepGainsOf } from '../../dist/clearing/search/tree/step-gains.js';
import { readMarket } from '../../dist/market/read.js';
import { range, seeded } from '../support/random.js';

const HOURS = 24;

/** The whole MW by hour that gain most at these prices, by dynamic programming over the gradient. */
function bestSchedule(stepsByHour, prices, sign, gradient) {
  const paths = stepsByHour.reduce((before, steps, hour) => {
    const margins = steps.flatMap(([price, mw]) => range(mw).map(() => sign * (prices[hour] - price)));
    return range(margins.length + 1).map((mw) => {
      const near = before?.filter((_, last) => Math.abs(mw - last) <= gradient) ?? [{ eur: 0, volumes: [] }];
      const best = near.reduce((a, b) => (b.eur > a.eur ? b : a), { eur: -Infinity, volumes: [] });
      return { eur: margins.slice(0, mw).reduce((a, b) => a + b, best.eur), volumes: [...best.volumes, mw] };
    });
  }, undefined);
  return paths.reduce((a, b) => (b.eur > a.eur ? b : a)).volumes;
}

t.test('no schedule under a gradient earns a classic order more than its bound', async (t) => {
  const excesses = range(200).map((seed) => {
    const { integer, decimal, chance } = seeded(seed);
    const sign = chance(0.7) ? 1 : -1;
    const [variableTerm, gradient, swing] = [integer(30, 90), integer(1, 6), integer(0, 60)];
    const stepsByHour = range(HOURS).map(() => [
      [60 - sign * integer(20, 59), integer(3, 8)],
      [60 + sign * integer(0, 40), integer(1, 5)],
    ]);
    const periods = stepsByHour.map((steps, hour) => ({ period: hour + 1, steps }));
    const gradients = { gradientUp: gradient, gradientDown: gradient };
    const order = { id: 'plant', side: sign > 0 ? 'sell' : 'buy', fixedTerm: 0, variableTerm, ...gradients, periods };
    const market = readMarket({
      deliveryDay: '2025-03-03',
      zones: [{ id: 'A', mtuMinutes: 60, minPrice: -500, maxPrice: 4000 }],
      orderBooks: [{ nemo: 'N', zone: 'A', complexOrders: [order] }],
    });
    const problem = problemOf(buildModel(market, true));
    const rootPrices = Float64Array.from(range(HOURS), () => integer(35, 85));
    const prices = [...rootPrices].map((price) => price + decimal(-swing, swing, 1) + 0.05);
    const boundEur = stepGainsOf(problem, problem.units[0], rootPrices).reduce((sum, { row, mostEur }) => {
      const price = prices[row];
      return sum + mostEur({ low: price, high: price, from: price, to: price });
    }, 0);
    const volumes = bestSchedule(stepsByHour, prices, sign, gradient);
    return volumes.reduce((sum, mw, hour) => sum + sign * mw * (prices[hour] - variableTerm), -boundEur);
  });
  t.ok(Math.max(...excesses) <= 1e-6, `at most ${Math.max(...excesses)} EUR`);
});
