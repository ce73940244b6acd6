// The best welfare of a small session, found by going through its selections. It reads the session itself and shares
// nothing with the clearing or the verifier.
import { withMilp } from '../milp.js';
import { pricesExist } from './prices.js';
import { readBook } from './read-book.js';

/**
 * The welfare of the best selection that some prices support with no accepted order losing money, and that of the
 * best selection whatever the prices. A selection is passed over only when a relaxation shows that it cannot be either.
 */
export function enumerate(session) {
  const book = readBook(session);
  const best = { welfare: -Infinity, unpricedWelfare: -Infinity };
  withMilp((milp) => {
    const columns = addVolumes(milp, book);
    const set = ({ parts }, state) => {
      for (const part of parts)
        milp.bound(columns.get(part), state === 'on' ? part.low : 0, state === 'off' ? 0 : part.high);
    };
    const visit = ([unit, ...open], accepted) => {
      const optimum = milp.solve();
      if (!optimum || optimum.objective <= best.welfare) return;
      const levelOf = (item) => optimum.values[columns.get(item)];
      if (!unit) {
        best.unpricedWelfare = Math.max(best.unpricedWelfare, optimum.objective);
        if (pricesExist(book, accepted, levelOf)) best.welfare = optimum.objective;
        return;
      }
      const wanted = unit.parts.some((part) => part.sales.length > 0 && levelOf(part) > part.high / 2);
      for (const state of wanted ? ['on', 'off'] : ['off', 'on']) {
        set(unit, state);
        visit(open, state === 'on' ? [...accepted, unit] : accepted);
      }
      set(unit, 'open');
    };
    for (const unit of book.units) set(unit, 'open');
    visit(book.units, []);
  });
  return best;
}

function addVolumes(milp, { free, units, limits, markets }) {
  const items = [...free, ...units.flatMap(({ parts }) => parts)];
  const columns = new Map(items.map((item) => [item, milp.column(item.low, item.high, -item.cost)]));
  for (const market of markets) {
    const sold = (item) => item.sales.filter(([at]) => at === market).map(([, mw]) => [columns.get(item), mw]);
    milp.row(items.flatMap(sold), 0, 0);
  }
  for (const { terms, most } of limits) {
    const entries = terms.map(([item, weight]) => [columns.get(item), weight]);
    milp.row(entries, -Infinity, most);
  }
  return columns;
}
