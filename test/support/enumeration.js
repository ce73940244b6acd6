// The best welfare of a book of blocks, found by trying every selection. It reads the session itself and shares
// nothing with the clearing or the verifier. Hourly step curves, and at most one plain line from A to B.
import { scaled, withMilp } from './milp.js';
import { block, buy, day, line, MAX, MIN, sell } from './orders.js';
import { range, seeded } from './random.js';

const NEAR = 1e-7;
const signOf = ({ side }) => (side === 'sell' ? 1 : -1);

/** About ten blocks, each large enough to move the price. The curves are deep enough to keep prices off the limits. */
export function generateBook(seed) {
  const { integer, decimal, chance, pick, some } = seeded(`book ${seed}`);
  const hours = integer(1, 4);
  const zones = chance(0.3) ? ['A', 'B'] : ['A'];
  const steps = (last) => [...range(integer(2, 6)).map(() => [decimal(10, 110, 2), decimal(10, 80, 1)]), [last, 2000]];
  const orders = zones.map((zone) => {
    const blocks = range(Math.ceil(integer(8, 11) / zones.length)).map((k) => {
      const firstPeriod = integer(1, hours);
      const side = pick(['sell', 'sell', 'buy']);
      const quantities = range(integer(1, hours - firstPeriod + 1)).map(() => decimal(30, 150, 1));
      const price = side === 'sell' ? decimal(10, 75, 2) : decimal(45, 110, 2);
      return block(`${zone}${k}`, side, price, quantities, {
        firstPeriod,
        minRatio: chance(0.25) ? pick([0.2, 0.5, 0.8]) : 1,
      });
    });
    blocks.forEach((child, k) => {
      if (k > 0 && chance(0.25)) child.parents = some(blocks.slice(0, k), 1, 2).map(({ id }) => id);
    });
    if (chance(0.5)) for (const member of some(blocks, 2, 4)) member.exclusiveGroup = 'group';
    if (chance(0.3)) for (const member of some(blocks, 2, 2)) member.loop = 'loop';
    const curves = range(hours, 1).flatMap((period) => [
      sell(`s${period}`, steps(300), { period }),
      buy(`b${period}`, [[200, decimal(20, 150, 1)], ...steps(-100)], { period }),
    ]);
    return [zone, [...curves, ...blocks]];
  });
  return day(Object.fromEntries(orders), { lines: zones.length > 1 ? [line('A', 'B', decimal(10, 120, 1))] : [] });
}

/**
 * The welfare of the best selection that some prices support with no accepted block losing money, and that of the
 * best selection whatever the prices.
 */
export function enumerate(session) {
  const book = readBook(session);
  const dispatches = withMilp((milp) => {
    const columns = addVolumes(milp, book);
    return range(2 ** book.units.length).flatMap((mask) => {
      const isOn = (unit) => (mask >> book.units.indexOf(unit)) & 1;
      if (book.links.some(({ parent, child }) => isOn(child) && !isOn(parent))) return [];
      if (book.groups.some((members) => members.reduce((sum, unit) => sum + isOn(unit) * unit.minRatio, 0) > 1 + NEAR))
        return [];
      for (const unit of book.units) milp.bound(columns.get(unit), isOn(unit) * unit.minRatio, isOn(unit));
      const optimum = milp.solve();
      return optimum ? [{ welfare: optimum.objective, levelOf: (item) => optimum.values[columns.get(item)] }] : [];
    });
  }).sort((a, b) => b.welfare - a.welfare);
  const best = dispatches.find(({ levelOf }) => withMilp((milp) => pricesExist(milp, book, levelOf)));
  return { welfare: best.welfare, unpricedWelfare: dispatches[0].welfare };
}

/** Steps, flows and units are all activities: each has a range, and for each unit of it a cost and net sales by market. */
function readBook({ orderBooks, lines }) {
  const book = { steps: [], flows: [], units: [], links: [], groups: [] };
  for (const { zone, curves, blocks } of orderBooks) {
    for (const curve of curves) {
      const sales = [[`${zone}${curve.period}`, signOf(curve)]];
      book.steps.push(...curve.steps.map(([price, mw]) => ({ low: 0, high: mw, cost: signOf(curve) * price, sales })));
    }
    const units = new Map();
    const unitOf = ({ id, loop }) => units.get(loop ?? id);
    for (const order of blocks) {
      const unit = unitOf(order) ?? { low: 0, high: 1, minRatio: 0, cost: 0, sales: [] };
      units.set(order.loop ?? order.id, unit);
      unit.minRatio = Math.max(unit.minRatio, order.minRatio);
      order.quantities.forEach((mw, k) => {
        unit.cost += signOf(order) * mw * order.price;
        unit.sales.push([`${zone}${order.firstPeriod + k}`, signOf(order) * mw]);
      });
    }
    for (const order of blocks) {
      for (const id of order.parents ?? [])
        book.links.push({ child: unitOf(order), parent: unitOf(blocks.find((other) => other.id === id)) });
    }
    book.units.push(...units.values());
    book.groups.push(blocks.filter((order) => order.exclusiveGroup).map(unitOf));
  }
  for (const { forward } of lines) {
    for (const period of new Set(orderBooks[0].curves.map((curve) => curve.period))) {
      book.flows.push({
        low: -forward,
        high: forward,
        cost: 0,
        sales: [
          [`A${period}`, -1],
          [`B${period}`, 1],
        ],
      });
    }
  }
  return { ...book, markets: [...new Set(book.steps.map(({ sales }) => sales[0][0]))] };
}

function addVolumes(milp, { steps, flows, units, links, groups, markets }) {
  const columns = new Map(
    [...steps, ...flows, ...units].map((item) => [item, milp.column(item.low, item.high, -item.cost)]),
  );
  for (const market of markets) {
    milp.row(
      [...columns].flatMap(([{ sales }, column]) =>
        sales.filter(([at]) => at === market).map(([, mw]) => [column, mw]),
      ),
      0,
      0,
    );
  }
  for (const { parent, child } of links)
    milp.row(
      [
        [columns.get(child), 1],
        [columns.get(parent), -1],
      ],
      -Infinity,
      0,
    );
  for (const members of groups)
    milp.row(
      members.map((unit) => [columns.get(unit), 1]),
      0,
      1,
    );
  return columns;
}

function pricesExist(milp, { steps, flows, units, links, groups, markets }, levelOf) {
  const prices = new Map(markets.map((market) => [market, milp.column(MIN, MAX)]));
  const income = ({ sales }) => sales.map(([market, mw]) => [prices.get(market), mw]);
  // Nothing that could grow would gain by it, and nothing that could shrink loses.
  const inEquilibrium = (item, low, terms) =>
    milp.row(
      terms,
      levelOf(item) > low + NEAR ? item.cost : -Infinity,
      levelOf(item) < item.high - NEAR ? item.cost : Infinity,
    );
  for (const item of [...steps, ...flows]) inEquilibrium(item, item.low, income(item));

  const accepted = units.filter((unit) => levelOf(unit) > NEAR);
  const margins = new Map(accepted.map((unit) => [unit, income(unit)]));
  for (const { parent, child } of links) {
    if (!margins.has(child) || levelOf(child) < levelOf(parent) - NEAR) continue;
    const rent = milp.column(0, Infinity);
    margins.get(parent).push([rent, 1]);
    margins.get(child).push([rent, -1]);
  }
  for (const members of groups) {
    if (members.reduce((sum, unit) => sum + levelOf(unit), 0) < 1 - NEAR) continue;
    const rent = milp.column(0, Infinity);
    for (const unit of members) margins.get(unit)?.push([rent, -1]);
  }
  for (const [unit, terms] of margins) inEquilibrium(unit, unit.minRatio, terms);

  // No set of accepted blocks that holds all its accepted descendants loses money.
  for (let mask = 1; mask < 2 ** accepted.length; mask++) {
    const family = accepted.filter((_, k) => (mask >> k) & 1);
    if (
      links.some(({ parent, child }) => family.includes(parent) && accepted.includes(child) && !family.includes(child))
    )
      continue;
    const cost = family.reduce((sum, unit) => sum + levelOf(unit) * unit.cost, 0);
    milp.row(
      family.flatMap((unit) => scaled(income(unit), levelOf(unit))),
      cost - 1e-5,
      Infinity,
    );
  }
  return milp.solve() !== undefined;
}
