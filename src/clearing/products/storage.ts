// Storage orders. Each period has a column c for the MW charged, and one d for the charge that is given back:
//
//   discharge = efficiency × d        s(t) = s(t − 1) + hours × (c − d)        level = initialLevel + efficiency × s
//
// s is 0 before and after the day, and each MWh discharged costs the spread. In these units c and d are the two
// directions of a lossy line, and with losses a decision keeps one of them at 0 in the same way.
// Only every few periods is s a column. In between its limits are lazy rows, most of which never enter the LP.

import { isDeepStrictEqual } from 'node:util';
import { hoursOf } from '../../market/calendar.js';
import type { Side } from '../../market/market.js';
import type { StorageOrder, StorageOrderResult } from '../../market/products/storage.js';
import { clamp, type Entry, LAZY } from '../../solver/program.js';
import { pin } from '../decisions/units.js';
import { unknownDecision } from '../decisions/unknown.js';
import { inject, rowsUnder } from '../model/balance.js';
import type { AuctionModel, Draft, SelfScheduled } from '../model/model.js';
import { type Ranked, rankByHash } from '../model/ranking.js';
import type { HubLedger } from '../publish/ledger.js';
import { roundAll } from '../publish/round.js';
import type { ClearedProduct } from './product.js';

const PERIODS_PER_LEVEL = 8;

export const storageOrders: ClearedProduct = {
  add(draft) {
    const terms = ({ id: _id, participant: _participant, ...rest }: StorageOrder): unknown[] => Object.values(rest);
    for (const ranked of rankByHash(draft.market, (book) => book.storageOrders, terms)) addStorage(draft, ranked);
  },
  offers(book, report) {
    for (const { mtu, maxChargeMw, maxDischargeMw } of book.storageOrders) {
      for (const [period, mw] of maxChargeMw.entries()) report(mtu, period, Math.max(mw, maxDischargeMw[period]));
    }
  },
  publish: (ledger) => ({ storageOrders: ledger.book.storageOrders.map((order) => publishStorage(ledger, order)) }),
  record: (model, _, values) => ({
    storageOrders: model.market.books.flatMap((book) =>
      book.storageOrders.map((order) => {
        const { buy, sell } = tradedBy(model, order, values);
        return { ...scheduledOf(model, order).ref, provisionalCharge: buy, provisionalDischarge: sell };
      }),
    ),
  }),
  replay: (model, { storageOrders = [] }) =>
    storageOrders.flatMap(({ provisionalCharge: buy, provisionalDischarge: sell, ...ref }, k) => {
      const found = model.selfScheduled.find((own) => isDeepStrictEqual(own.ref, ref));
      if (!found) throw unknownDecision(`storageOrders/${k}`, `storage order ${JSON.stringify(ref.id)}`);
      return found.trades.map(({ side, period, column, mw }) =>
        pin(column, clamp(({ buy, sell }[side][period] ?? 0) / mw, 0, model.program.upper[column])),
      );
    }),
};

function addStorage(draft: Draft, { book, order, ref }: Ranked<StorageOrder>): void {
  const { program } = draft;
  const { mtu, maxChargeMw, maxDischargeMw, capacityMwh, initialLevelMwh, efficiency, spread } = order;
  const hours = hoursOf(mtu);
  // No schedule comes this far, and it keeps a low efficiency from giving absurd bounds.
  const beyond = maxChargeMw.reduce((sum, mw) => sum + mw, 1);
  const inCharge = (amount: number): number => Math.min(amount / efficiency, beyond);
  const scheduled: SelfScheduled = { order, ref, trades: [], carried: [] };
  const periods = [...maxChargeMw.keys()].filter((period) => maxChargeMw[period] + maxDischargeMw[period] > 0);
  const [lower, upper] = [0 - inCharge(initialLevelMwh), inCharge(capacityMwh - initialLevelMwh)];
  let stored: Entry[] = [];
  for (const [count, period] of periods.entries()) {
    const charge = program.addColumn({ lower: 0, upper: maxChargeMw[period], idles: true });
    const cost = spread * efficiency * hours;
    const discharge = program.addColumn({ lower: 0, upper: inCharge(maxDischargeMw[period]), cost, idles: true });
    const rows = rowsUnder(draft, book.zone, mtu, period);
    inject(draft.orderEntries, rows, charge, -1);
    inject(draft.orderEntries, rows, discharge, efficiency);
    scheduled.trades.push(
      { side: 'buy', period, column: charge, mw: 1 },
      { side: 'sell', period, column: discharge, mw: efficiency },
    );
    stored = [...stored, [charge, hours], [discharge, -hours]];
    const entries = stored.slice();
    const last = count === periods.length - 1;
    const carries = !last && (count + 1) % PERIODS_PER_LEVEL === 0;
    if (carries) {
      const after = program.addColumn({ lower, upper });
      scheduled.carried.push(after);
      entries.push([after, -1]);
      stored = [[after, 1]];
    }
    draft.later.push(() => {
      if (last || carries) program.addRow(entries, 0, 0);
      else program.addRow(entries, lower, upper, LAZY);
      if (efficiency === 1 || maxChargeMw[period] === 0 || maxDischargeMw[period] === 0) return;
      const branches = [discharge, charge].map((column) => [{ column, lower: 0, upper: 0 }]);
      draft.decisions.push({ kind: 'direction', branches });
    });
  }
  draft.selfScheduled.push(scheduled);
}

function scheduledOf(model: AuctionModel, order: StorageOrder): SelfScheduled {
  return model.selfScheduled.filter((own) => own.order === order)[0];
}

function tradedBy(model: AuctionModel, order: StorageOrder, values: Float64Array): Record<Side, number[]> {
  const tradedMw = { buy: order.maxChargeMw.map(() => 0), sell: order.maxChargeMw.map(() => 0) };
  for (const { side, period, column, mw } of scheduledOf(model, order).trades) {
    tradedMw[side][period] = Math.max(0, mw * values[column]);
  }
  return tradedMw;
}

function publishStorage(ledger: HubLedger, order: StorageOrder): StorageOrderResult {
  const { id, mtu, capacityMwh, efficiency, spread } = order;
  const tradedMw = tradedBy(ledger.model, order, ledger.solution.values);
  let levelMwh = order.initialLevelMwh;
  const level = tradedMw.buy.map((chargeMw, period) => {
    const dischargeMw = tradedMw.sell[period];
    ledger.trade({ ...order, side: 'buy' }, period, chargeMw, 0);
    ledger.trade({ ...order, side: 'sell' }, period, dischargeMw, spread * dischargeMw);
    levelMwh += hoursOf(mtu) * (efficiency * chargeMw - dischargeMw);
    return clamp(levelMwh, 0, capacityMwh);
  });
  // What it pays for its charge is a cost to a producer.
  const paidEur = tradedMw.buy.reduce((eur, mw, t) => eur + mw * hoursOf(mtu) * ledger.priceOf(order, t), 0);
  ledger.surplusEur.buy += paidEur;
  ledger.surplusEur.sell -= paidEur;
  return { id, charge: roundAll(tradedMw.buy), discharge: roundAll(tradedMw.sell), level: roundAll(level) };
}
