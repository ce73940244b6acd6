// Intuitive regions against enumeration. REGIONS=2000 node test/rules/intuitive.test.js for the long run.
import t from 'tap';
import { clear } from '../../dist/index.js';
import { withMilp } from '../support/milp.js';
import { buy, day, region, sell } from '../support/orders.js';
import { range, seeded } from '../support/random.js';

const ZONES = ['A', 'B', 'C'];
const PRICES = [10, 30, 50, 70, 90];
const seeds = range(Number(process.env.REGIONS ?? 60), 1);
t.setTimeout(Math.max(120_000, 1000 * seeds.length));

/** Every other region has a negative RAM. The slack constraints leave a shadow price to explain any spread. */
function generate(seed) {
  const { integer, pick, chance } = seeded(seed);
  const steps = ZONES.flatMap((zone) =>
    [1, 1, -1, -1].map((sign) => ({ zone, sign, price: pick(PRICES), mw: 10 * integer(2, 20) })),
  );
  const factors = () => Object.fromEntries(ZONES.map((zone) => [zone, integer(-5, 5) / 10]));
  const constraints = [
    [seed % 2 ? integer(0, 20) : -integer(1, 10), factors()],
    [integer(0, 30), factors()],
    [1000, { A: 0.1, B: 0.2, C: 0 }],
    [1000, { A: -0.1, B: -0.2, C: 0 }],
  ];
  const borders = [['A', 'B'], ['B', 'C'], ...(chance(0.5) ? [['A', 'C']] : [])];
  return { steps, constraints, borders };
}

function sessionOf({ steps, constraints, borders }, mode) {
  const orderOf = ({ sign, price, mw }, k) => (sign > 0 ? sell : buy)(`step-${k}`, [[price, mw]]);
  const orders = ZONES.map((zone) => [zone, steps.filter((step) => step.zone === zone).map(orderOf)]);
  return day(Object.fromEntries(orders), { flowBased: [region(ZONES, constraints, { mode, borders })] });
}

/** The most welfare at any prices. Those of the steps are enough, since a price between two admits less than either. */
function enumerate({ steps, constraints, borders }) {
  return withMilp((milp) => {
    const volumes = steps.map(({ sign, price, mw }) => milp.column(0, mw, -sign * price));
    const directions = borders.flatMap((ends) => [ends, ends.toReversed()]);
    const exchanges = directions.map(() => milp.column(0, 1e4));
    const positionOf = (zone) => steps.flatMap((step, k) => (step.zone === zone ? [[volumes[k], step.sign]] : []));
    for (const zone of ZONES) {
      const imports = directions.map(([from, to], k) => [exchanges[k], (to === zone) - (from === zone)]);
      milp.row([...positionOf(zone), ...imports], 0, 0);
    }
    for (const [ram, ptdf] of constraints) {
      milp.row(
        steps.map(({ zone, sign }, k) => [volumes[k], sign * ptdf[zone]]),
        -Infinity,
        ram,
      );
    }
    let best = -Infinity;
    for (const prices of PRICES.flatMap((A) => PRICES.flatMap((B) => PRICES.map((C) => ({ A, B, C }))))) {
      steps.forEach(({ zone, sign, price, mw }, k) => {
        const gain = sign * (prices[zone] - price);
        milp.bound(volumes[k], gain > 0 ? mw : 0, gain < 0 ? 0 : mw);
      });
      for (const [k, [from, to]] of directions.entries())
        milp.bound(exchanges[k], 0, prices[to] < prices[from] ? 0 : 1e4);
      best = Math.max(best, milp.solve()?.objective ?? -Infinity);
    }
    return best;
  });
}

const cleared = (session) => clear(session, { gapEur: 0.01, threads: 1 }).catch((error) => ({ error }));
const met = { costly: 0, forced: 0, impossible: 0 };

for (const seed of seeds) {
  const generated = generate(seed);
  const plain = await cleared(sessionOf(generated, 'plain'));
  if (plain.error) continue;
  const expected = enumerate(generated);
  const { result, error } = await cleared(sessionOf(generated, 'intuitive'));
  if (expected === -Infinity) {
    met.impossible++;
    t.equal(error?.code, 'no-result', `seed ${seed} has no intuitive result`);
    continue;
  }
  if (expected < plain.result.welfare.total - 0.01) met[seed % 2 ? 'costly' : 'forced']++;
  const { total, upperBound } = result?.welfare ?? {};
  const exact = result?.status === 'optimal' && total > expected - 0.02 && upperBound > expected - 0.001;
  t.ok(exact && total < expected + 0.001, `seed ${seed}: ${error?.code ?? total} under ${upperBound} is ${expected}`);
}

t.ok(Math.min(...Object.values(met)) > 0, `every kind was met: ${JSON.stringify(met)}`);
