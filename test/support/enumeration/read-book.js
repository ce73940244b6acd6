// A session as activities and limits. It covers hourly step curves, blocks, complex orders without gradients or stops,
// lines with capacities alone, and plain flow-based regions.
//
// An activity has a range, and for each unit of it a cost and net sales by market. A limit bounds a sum of activities.
// A unit is switched on or off with all its `parts`: activities that are 0 while it is off.
import { range } from '../random.js';

const UNLIMITED_MW = 1e5;
const signOf = ({ side }) => (side === 'sell' ? 1 : -1);
const marketOf = (zone, period) => `${zone}/${period}`;

export function readBook({ orderBooks, lines = [], flowBased = [] }) {
  const book = { free: [], units: [], links: [], limits: [] };
  for (const { zone, curves, blocks = [], complexOrders = [] } of orderBooks) {
    for (const curve of curves) book.free.push(...stepsOf(zone, curve, curve));
    addBlocks(book, zone, blocks);
    book.units.push(...complexOrders.map((order) => complexUnit(zone, order)));
  }
  const markets = [...new Set(book.free.map(({ sales }) => sales[0][0]))];
  const hours = Math.max(...orderBooks.flatMap(({ curves }) => curves.map(({ period }) => period)));
  for (const period of range(hours, 1)) {
    for (const { from, to, forward, backward } of lines) {
      const sales = [from, to].map((zone, end) => [marketOf(zone, period), end === 0 ? -1 : 1]);
      book.free.push({ low: -backward, high: forward, cost: 0, sales });
    }
    for (const region of flowBased) addRegion(book, region, period);
  }
  return { ...book, markets };
}

function stepsOf(zone, order, { period, steps, minQuantity = 0 }) {
  const sign = signOf(order);
  let owed = minQuantity;
  return steps
    .toSorted(([a], [b]) => sign * (a - b))
    .map(([price, mw]) => {
      const low = Math.min(owed, mw);
      owed -= low;
      return { low, high: mw, cost: sign * price, sales: [[marketOf(zone, period), sign]] };
    });
}

function addBlocks(book, zone, blocks) {
  const ratios = new Map();
  const ratioOf = ({ id, loop }) => ratios.get(loop ?? id);
  for (const order of blocks) {
    const ratio = ratioOf(order) ?? { low: 0, high: 1, cost: 0, sales: [] };
    ratios.set(order.loop ?? order.id, ratio);
    ratio.low = Math.max(ratio.low, order.minRatio);
    order.quantities.forEach((mw, k) => {
      ratio.cost += signOf(order) * mw * order.price;
      ratio.sales.push([marketOf(zone, order.firstPeriod + k), signOf(order) * mw]);
    });
  }
  book.units.push(...[...ratios.values()].map((ratio) => ({ parts: [ratio] })));
  for (const order of blocks) {
    for (const id of order.parents ?? []) {
      const [child, parent] = [order, blocks.find((other) => other.id === id)].map(ratioOf);
      book.links.push({ child, parent });
      book.limits.push({ terms: [child, parent].map((ratio, k) => [ratio, k === 0 ? 1 : -1]), most: 0 });
    }
  }
  for (const group of new Set(blocks.flatMap(({ exclusiveGroup }) => exclusiveGroup ?? []))) {
    const members = blocks.filter(({ exclusiveGroup }) => exclusiveGroup === group);
    book.limits.push({ terms: members.map((order) => [ratioOf(order), 1]), most: 1 });
  }
}

/** `asked` is what its condition demands for a unit of a part. Only a scalable order's fixed term costs welfare. */
function complexUnit(zone, order) {
  const { fixedTerm = 0, variableTerm } = order;
  const classic = variableTerm !== undefined;
  const steps = order.periods.flatMap((offer) => stepsOf(zone, order, offer));
  const fixed = { low: 1, high: 1, cost: classic ? 0 : fixedTerm, sales: [], asked: fixedTerm };
  const parts = steps.map((step) => ({ ...step, asked: classic ? signOf(order) * variableTerm : step.cost }));
  return { parts: [fixed, ...parts] };
}

function addRegion(book, { zones, constraints }, period) {
  const positions = zones.map((zone) => ({
    low: -UNLIMITED_MW,
    high: UNLIMITED_MW,
    cost: 0,
    sales: [[marketOf(zone, period), -1]],
  }));
  book.free.push(...positions);
  for (const sign of [1, -1]) book.limits.push({ terms: positions.map((position) => [position, sign]), most: 0 });
  for (const { ram, ptdf } of constraints.filter((constraint) => constraint.period === period))
    book.limits.push({ terms: positions.map((position, k) => [position, ptdf[zones[k]] ?? 0]), most: ram });
}
