// Complex orders: a switch u, and a column x for each step above the minimum quantity.
//
//   volume(t) = u × minQuantity(t) + Σ x        0 ≤ x ≤ u × quantity
//   −u × gradientDown ≤ volume(t) − volume(t − 1) ≤ u × gradientUp        0 ≤ stop step ≤ (1 − u) × quantity
//
// The minimum quantity is always taken from the best steps, so it rides on u, as does a scalable order's fixed term.
import { periodCount } from '../../market/calendar.js';
import type { Book, ComplexOrder } from '../../market/market.js';
import { type Entry, LAZY } from '../../solver/program.js';
import { addUnit, offer } from './blocks.js';
import { type ComplexColumns, type Draft, OFF, ON, scaled } from './model.js';
import { addTo, rankByHash, withSeveral } from './ranking.js';

export function addComplexOrders(draft: Draft): void {
  const alike = new Map<string, number[][]>();
  const ranked = rankByHash(
    draft.market,
    (book: Book): ComplexOrder[] => book.complexOrders,
    (order: ComplexOrder): unknown[] => [
      order.periods,
      [order.fixedTermEur, order.variableTerm, order.gradientUpMw, order.gradientDownMw, order.scheduledStopPeriods],
    ],
  );
  for (const { book, order, ref, content } of ranked) {
    const index = addUnit(draft);
    draft.units[index].refs.push(ref);
    draft.units[index].complex = addSteps(draft, index, book.zone, order);
    addTo(alike, content, [index]);
  }
  for (const twins of withSeveral(alike)) draft.twins.push(twins);
}

function addSteps(draft: Draft, index: number, zone: number, order: ComplexOrder): ComplexColumns {
  const { program } = draft;
  const switchColumn = draft.units[index].column;
  const columns: ComplexColumns = { order, zone, steps: [], stops: [] };
  const volumes = Array.from({ length: periodCount(draft.market, order.mtu) }, (): Entry[] => []);
  if (order.variableTerm === undefined) program.cost[switchColumn] += order.fixedTermEur;
  for (const { period, minQuantityMw, steps } of order.periods) {
    let owedMw = minQuantityMw;
    for (const { price, quantityMw } of steps) {
      const firmMw = Math.min(owedMw, quantityMw);
      owedMw -= firmMw;
      offer(draft, zone, order, switchColumn, { period, mw: firmMw, price });
      volumes[period].push([switchColumn, firmMw]);
      if (quantityMw - firmMw < 1e-9) continue;
      const column = addSwitched(draft, index, ON, quantityMw - firmMw);
      offer(draft, zone, order, column, { period, mw: 1, price });
      volumes[period].push([column, 1]);
      columns.steps.push({ period, column });
    }
    if (period < order.scheduledStopPeriods && steps.length > 0) {
      const column = addSwitched(draft, index, OFF, steps[0].quantityMw);
      offer(draft, zone, order, column, { period, mw: 1, price: steps[0].price });
      columns.stops.push({ period, column });
    }
  }
  draft.later.push((): void => {
    for (let period = 1; period < volumes.length; period++) {
      const rise = volumes[period].concat(scaled(volumes[period - 1], -1));
      const limit = (change: Entry[], gradientMw: number): void => {
        if (gradientMw === Infinity || change.length === 0) return;
        program.addRow([...change, [switchColumn, -gradientMw]], -Infinity, 0, LAZY);
      };
      limit(rise, order.gradientUpMw);
      limit(scaled(rise, -1), order.gradientDownMw);
    }
  });
  return columns;
}

/** A column of up to `mw` that exists only in one branch. Once the switch is set, plain bounds replace its row. */
function addSwitched(draft: Draft, index: number, branch: number, mw: number): number {
  const column = draft.program.addColumn({ lower: 0, upper: mw });
  const { branches } = draft.decisions[index];
  branches[1 - branch].push({ column, lower: 0, upper: 0 });
  draft.later.push((): void => {
    const entries: Entry[] = [
      [draft.units[index].column, branch === ON ? -mw : mw],
      [column, 1],
    ];
    const slack = draft.program.addRow(entries, -Infinity, branch === ON ? 0 : mw, LAZY);
    for (const bounds of branches) bounds.push({ column: slack, lower: -Infinity, upper: Infinity });
  });
  return column;
}
