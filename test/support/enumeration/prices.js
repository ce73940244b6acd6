// Whether any prices support a dispatch with no accepted order losing money.
import { scaled, withMilp } from '../milp.js';
import { MAX, MIN } from '../orders.js';
import { range } from '../random.js';

const NEAR = 1e-7;
const LOSS_EUR = 1e-5;

/** `accepted` are the units that are on, and `levelOf` gives each activity's level. */
export function pricesExist(book, accepted, levelOf) {
  return withMilp((milp) => {
    const prices = new Map(book.markets.map((market) => [market, milp.column(MIN, MAX)]));
    const income = ({ sales }) => sales.map(([market, mw]) => [prices.get(market), mw]);
    const margins = new Map(
      [...book.free, ...accepted.flatMap(({ parts }) => parts)].map((item) => [item, income(item)]),
    );
    for (const { terms, most } of book.limits) {
      if (terms.reduce((sum, [item, weight]) => sum + weight * levelOf(item), 0) < most - NEAR) continue;
      const rent = milp.column(0, Infinity);
      for (const [item, weight] of terms) margins.get(item)?.push([rent, -weight]);
    }
    // Nothing that could grow would gain by it, and nothing that could shrink loses.
    for (const [item, terms] of margins) {
      const [canShrink, canGrow] = [levelOf(item) > item.low + NEAR, levelOf(item) < item.high - NEAR];
      milp.row(terms, canShrink ? item.cost : -Infinity, canGrow ? item.cost : Infinity);
    }
    for (const items of judgedTogether(book, accepted)) {
      const asked = items.reduce((sum, item) => sum + levelOf(item) * (item.asked ?? item.cost), 0);
      const earned = items.flatMap((item) => scaled(income(item), levelOf(item)));
      milp.row(earned, asked - LOSS_EUR, Infinity);
    }
    return milp.solve() !== undefined;
  });
}

/** Each order without links, and each set of linked blocks that holds all its accepted descendants. */
function judgedTogether({ links }, accepted) {
  const isLinked = ({ parts: [ratio] }) => links.some(({ parent, child }) => parent === ratio || child === ratio);
  const linked = accepted.filter(isLinked).map(({ parts: [ratio] }) => ratio);
  const isWhole = (family) =>
    links.every(({ parent, child }) => !family.includes(parent) || !linked.includes(child) || family.includes(child));
  const families = range(2 ** linked.length - 1, 1).map((mask) => linked.filter((_, k) => (mask >> k) & 1));
  return [...accepted.filter((unit) => !isLinked(unit)).map(({ parts }) => parts), ...families.filter(isWhole)];
}
