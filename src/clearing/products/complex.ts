// Complex orders: a switch u, and a column x for each step above the minimum quantity.
//
//   volume(t) = u × minQuantity(t) + Σ x        0 ≤ x ≤ u × quantity
//   −u × gradientDown ≤ volume(t) − volume(t − 1) ≤ u × gradientUp        0 ≤ stop step ≤ (1 − u) × quantity
//
// The minimum quantity is always taken from the best steps, so it rides on u, as does a scalable order's fixed term.
import { hoursOf, periodCount } from '../../market/calendar.js';
import type { Book, ComplexOrder } from '../../market/market.js';
import type { BookResult, OrderStatus } from '../../market/result.js';
import { type Bound, clamp, type Entry, LAZY } from '../../solver/program.js';
import { acceptedUnits, pin, publishedUnits } from '../decisions/units.js';
import { unknownDecision } from '../decisions/unknown.js';
import { type AuctionModel, type ComplexColumns, type Draft, OFF, ON, scaled, signOf } from '../model/model.js';
import { addTo, rankByHash, withSeveral } from '../model/ranking.js';
import { isAccepted } from '../model/selection.js';
import { addUnit, offer } from '../model/units.js';
import { type HubLedger, inTheMoney } from '../publish/ledger.js';
import { round } from '../publish/round.js';
import type { ClearedProduct } from './product.js';

export const complexOrders: ClearedProduct = {
  add: addComplexOrders,
  offers(book, report) {
    for (const { mtu, periods } of book.complexOrders) {
      for (const { period, steps } of periods) for (const { quantityMw } of steps) report(mtu, period, quantityMw);
    }
  },
  publish: (ledger) => ({ complexOrders: ledger.book.complexOrders.map((order) => publishOrder(ledger, order)) }),
  record: (model, selection, values) => ({
    complexOrders: acceptedUnits(model, 'complexOrders', selection).flatMap(({ refs, complex }) =>
      complex ? [{ ...refs[0], provisionalMatched: provisionalMw(model, complex, values) }] : [],
    ),
  }),
  replay: (model, recorded, choices) =>
    recorded.complexOrders.flatMap((order, k) => {
      const { complex } = choices.accept(`complexOrders/${k}`, order, (unit) => unit.complex !== undefined);
      const { length } = order.provisionalMatched;
      if (!complex || length !== periodCount(model.market, complex.order.mtu))
        throw unknownDecision(`complexOrders/${k}/provisionalMatched`, `day of ${length} periods for this order`);
      return stepPins(model, complex, order.provisionalMatched);
    }),
  readPublished(model, result, values) {
    for (const [{ column, complex }, { status, matched }] of publishedUnits(model, result, 'complexOrders')) {
      if (!complex || status !== 'accepted') continue;
      values[column] = 1;
      for (const step of stepPins(model, complex, matched)) values[step.column] = step.lower;
    }
  },
};

function addComplexOrders(draft: Draft): void {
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
    draft.units[index].orders.push(order);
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

function publishOrder(ledger: HubLedger, order: ComplexOrder): BookResult['complexOrders'][number] {
  const [unit] = ledger.unitsOf(order);
  const { values } = ledger.solution;
  const on = isAccepted(values[unit.column]);
  const matched: number[] = ledger.tradedMw.buy.map((): number => 0);
  for (const { period, column } of (on ? unit.complex?.steps : unit.complex?.stops) ?? [])
    matched[period] += values[column];
  for (const { period, minQuantityMw, steps } of order.periods) {
    if (on) matched[period] += minQuantityMw;
    ledger.trade(order, period, matched[period], askedFor(steps, matched[period]));
  }
  if (on && order.variableTerm === undefined) ledger.surplusEur[order.side] -= order.fixedTermEur;
  const status = on ? 'accepted' : statusIfRejected(ledger, order);
  return { id: order.id, status, matched: matched.map((mw: number): number => round(mw)) };
}

/** Judged on the steps in the money and what the minimum quantities force; gradients are left aside. */
function statusIfRejected(ledger: HubLedger, order: ComplexOrder): OrderStatus {
  const sign = signOf(order.side);
  let [surplusEur, mwh] = [-order.fixedTermEur, 0];
  for (const { period, minQuantityMw, steps } of order.periods) {
    const price = round(ledger.priceOf(order, period));
    let mw = 0;
    for (const step of steps) if (sign * (price - step.price) > 0) mw += step.quantityMw;
    mw = Math.max(mw, minQuantityMw);
    const asked = order.variableTerm === undefined ? askedFor(steps, mw) : order.variableTerm * mw;
    surplusEur += sign * (price * mw - asked) * hoursOf(order.mtu);
    mwh += mw * hoursOf(order.mtu);
  }
  return inTheMoney(surplusEur, mwh);
}

/** In EUR per hour, for the best `mw` of the steps. */
function askedFor(steps: ComplexOrder['periods'][number]['steps'], mw: number): number {
  let [leftMw, asked] = [mw, 0];
  for (const { price, quantityMw } of steps) {
    asked += price * Math.min(leftMw, quantityMw);
    leftMw = Math.max(leftMw - quantityMw, 0);
  }
  return asked;
}

function provisionalMw(model: AuctionModel, { order, steps }: ComplexColumns, values: Float64Array): number[] {
  const mw: number[] = new Array(periodCount(model.market, order.mtu)).fill(0);
  for (const { period, minQuantityMw } of order.periods) mw[period] += minQuantityMw;
  for (const { period, column } of steps) mw[period] += values[column];
  return mw;
}

/** The best steps are filled first. */
function stepPins({ program }: AuctionModel, { order, steps }: ComplexColumns, matchedMw: number[]): Bound[] {
  const leftMw = matchedMw.slice();
  for (const { period, minQuantityMw } of order.periods) leftMw[period] -= minQuantityMw;
  return steps.map(({ period, column }) => {
    const mw = clamp(leftMw[period], 0, program.upper[column]);
    leftMw[period] -= mw;
    return pin(column, mw);
  });
}
