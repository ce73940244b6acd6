// The dive on its own, on books whose best selection is worked out by hand.
import t from 'tap';
import { buildModel } from '../../dist/clearing/model/build.js';
import { ON, UNDECIDED } from '../../dist/clearing/model/model.js';
import { dive } from '../../dist/clearing/search/dive.js';
import { solveRelaxation } from '../../dist/clearing/search/relaxation.js';
import { Repairer } from '../../dist/clearing/search/repair.js';
import { SearchState } from '../../dist/clearing/search/search-state.js';
import { readMarket } from '../../dist/market/read.js';
import { loadSolver } from '../../dist/solver/highs.js';
import { block, buy, day, sell } from '../support/orders.js';
import { range } from '../support/random.js';

async function relax(t, orders) {
  const model = buildModel(readMarket(day({ A: orders })), true);
  const { workspace, point } = solveRelaxation(await loadSolver(), model);
  t.teardown(() => workspace.convex.dispose());
  const ignore = () => undefined;
  const observer = { record: ignore, count: ignore, phase: ignore, bound: ignore, accept: () => true };
  const state = new SearchState(observer, 0);
  state.prove(model.offsetEur - model.program.objective(point.values));
  const repairer = new Repairer(workspace, state);
  const allOn = new Int8Array(model.decisions.length).fill(UNDECIDED).fill(ON, 0, model.units.length);
  return { state, repairer, allOn, dive: () => dive(model, repairer, observer, point) };
}

async function welfareOfDive(t, orders) {
  const { state, dive } = await relax(t, orders);
  dive();
  return Math.round(state.welfareEur);
}

const grouped = { exclusiveGroup: 'plant' };
const curves = [
  buy('demand', [
    [100, 50],
    [20, 40],
  ]),
  sell('peaker', [[80, 60]]),
];

t.test('it backs out of a member that does not fit, and takes the one that does', async (t) => {
  const orders = [
    block('load', 'buy', 1000, [100]),
    block('too-large', 'sell', 10, [150], grouped),
    block('fitting', 'sell', 20, [100], grouped),
  ];
  t.equal(await welfareOfDive(t, orders), 100 * (1000 - 20));
});

t.test('a member that loses money gives way to another', async (t) => {
  const orders = [...curves, block('loser', 'sell', 30, [70], grouped), block('rival', 'sell', 35, [45], grouped)];
  t.equal(await welfareOfDive(t, orders), 50 * 100 - 45 * 35 - 5 * 80);
});

t.test('plants with many schedules serve a load far beyond what the curves offer', async (t) => {
  // Each plant runs one span of hours, at 40 MW and up to 60 more. All cost the same, so only serving the load counts.
  // It can be served: by 90 MW in hours 1-6, 70 in 2-5, 100 in 3-4, 55 in 3-5 and 45 in 1-3.
  const load = [135, 205, 360, 315, 215, 90];
  const wind = range(6, 1).map((period) => sell(`wind-${period}`, [[30, 40]], { period }));
  const spans = range(6).flatMap((first) => range(6 - first, 1).map((hours) => ({ first, hours })));
  const schedules = range(5).flatMap((plant) =>
    spans.flatMap(({ first, hours }) => {
      const [id, firstPeriod] = [`${plant}-${first}-${hours}`, first + 1];
      return [
        block(id, 'sell', 30, Array(hours).fill(40), { firstPeriod, exclusiveGroup: `plant-${plant}` }),
        block(`${id}-more`, 'sell', 30, Array(hours).fill(60), { firstPeriod, minRatio: 0, parents: [id] }),
      ];
    }),
  );
  t.equal(await welfareOfDive(t, [block('load', 'buy', 1000, load), ...wind, ...schedules]), 1320 * (1000 - 30));
});

t.test('a repair starts no pass once its work is spent', async (t) => {
  const { state, repairer, allOn } = await relax(t, [...curves, block('loser', 'sell', 30, [70])]);
  t.equal(repairer.repair(allOn.slice(), 'a test', undefined, 0), false);
  t.equal(state.incumbent, undefined);
  t.equal(repairer.repair(allOn.slice(), 'a test'), true);
  t.equal(Math.round(state.welfareEur), 50 * (100 - 80));
});

t.test('an order that loses at some prices of its interval but not at others is valid', async (t) => {
  // With 100 MW from the block, any price from 10 to 90 clears the curves.
  const demand = buy('demand', [
    [90, 100],
    [10, 100],
  ]);
  for (const price of [11, 89]) {
    const { state, repairer, allOn } = await relax(t, [demand, block('seller', 'sell', price, [100])]);
    t.same(repairer.evaluate(allOn, 'a test').losers, []);
    t.equal(Math.round(state.welfareEur), 100 * (90 - price));
  }
});
