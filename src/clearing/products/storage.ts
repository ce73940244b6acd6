// Storage orders. Each period has a column c for the MW charged, and one d for the charge that is given back:
//
//   discharge = efficiency × d        s(t) = s(t − 1) + hours × (c − d)        level = initialLevel + efficiency × s
//
// s is 0 before and after the day, and each MWh discharged costs the spread. In these units c and d are the two
// directions of a lossy line, and with losses a decision keeps one of them at 0 in the same way.
// To the solver, s is the level of a reservoir.

import { isDeepStrictEqual } from 'node:util';
import type { OrderRef } from '../../market/audit.js';
import { hoursOf } from '../../market/calendar.js';
import type { Side } from '../../market/market.js';
import type { StorageOrder, StorageOrderResult } from '../../market/products/storage.js';
import { type Box, clamp, type Entry, type Program } from '../../solver/program.js';
import { addReservoir } from '../../solver/reservoir.js';
import { pin } from '../decisions/units.js';
import { unknownDecision } from '../decisions/unknown.js';
import { inject, rowsUnder } from '../model/balance.js';
import type { AuctionModel, Decision, Draft } from '../model/model.js';
import { type Ranked, rankByHash } from '../model/ranking.js';
import { PRICE_NOISE } from '../pricing/dual-face.js';
import { addGainRow } from '../pricing/no-loss.js';
import { energyMwh, tradeMarginEur } from '../pricing/surplus.js';
import type { HubLedger } from '../publish/ledger.js';
import { roundAll } from '../publish/round.js';
import type { ClearedProduct } from './product.js';
import type { PublishedPrices, Withholding } from './withholding.js';

interface Schedule {
  ref: OrderRef;
  /** Each is 0 while the order does nothing, and trades `mw` for each unit. */
  trades: { side: Side; period: number; column: number; mw: number }[];
}

/** By the program that has their columns. */
const schedules = new WeakMap<Program, Map<StorageOrder, Schedule>>();

function schedulesOf(model: AuctionModel): Schedule[] {
  return [...(schedules.get(model.program)?.values() ?? [])];
}

function columnsOf({ trades }: Schedule): number[] {
  return trades.map(({ column }) => column);
}

export const storageOrders: ClearedProduct = {
  add(draft) {
    const terms = ({ id: _id, participant: _participant, ...rest }: StorageOrder): unknown[] => Object.values(rest);
    const ranked = rankByHash(draft.market, (book) => book.storageOrders, terms);
    schedules.set(draft.program, new Map(ranked.map((own) => [own.order, addStorage(draft, own)])));
  },
  offers(book, report) {
    for (const { mtu, maxChargeMw, maxDischargeMw } of book.storageOrders) {
      for (const [period, mw] of maxChargeMw.entries()) report(mtu, period, Math.max(mw, maxDischargeMw[period]));
    }
  },
  // Only a price that is held at a limit can make it lose money.
  priceWishes: (model, program, pricing) =>
    (pricing.held.size > 0 ? schedulesOf(model) : []).map((schedule) => {
      const asked = columnsOf(schedule).map((column): Entry => [column, model.program.cost[column]]);
      return addGainRow(model, program, pricing, asked, []);
    }),
  withholding: (model) => new Stoppages(model),
  volumeTies(model, { program, published, held }) {
    for (const schedule of held.length > 0 ? schedulesOf(model) : []) {
      const margins = columnsOf(schedule).map((column): Entry => [column, tradeMarginEur(model, column, published)]);
      program.addRow(margins, 0, Infinity);
    }
    const columns = schedulesOf(model).flatMap(columnsOf);
    return { 'least-throughput': [columns.map((column) => ({ column, linear: energyMwh(model, column) }))] };
  },
  quantities(model, name) {
    for (const { ref, trades } of schedulesOf(model)) {
      for (const { side, period, column, mw } of trades)
        name('schedule', [ref.zone, ref.nemo, ref.id, side], period, column, mw);
    }
  },
  publish: (ledger) => ({ storageOrders: ledger.book.storageOrders.map((order) => publishStorage(ledger, order)) }),
  record: (model, _, values) => ({
    storageOrders: model.market.books.flatMap((book) =>
      book.storageOrders.map((order) => {
        const { buy, sell } = tradedBy(model, order, values);
        return { ...scheduleOf(model, order).ref, provisionalCharge: buy, provisionalDischarge: sell };
      }),
    ),
  }),
  replay: (model, { storageOrders = [] }) =>
    storageOrders.flatMap(({ provisionalCharge: buy, provisionalDischarge: sell, ...ref }, k) => {
      const found = schedulesOf(model).find((own) => isDeepStrictEqual(own.ref, ref));
      if (!found) throw unknownDecision(`storageOrders/${k}`, `storage order ${JSON.stringify(ref.id)}`);
      return found.trades.map(({ side, period, column, mw }) =>
        pin(column, clamp(({ buy, sell }[side][period] ?? 0) / mw, 0, model.program.upper[column])),
      );
    }),
};

function addStorage(draft: Draft, { book, order, ref }: Ranked<StorageOrder>): Schedule {
  const { program } = draft;
  const { mtu, maxChargeMw, maxDischargeMw, capacityMwh, initialLevelMwh, efficiency, spread } = order;
  const hours = hoursOf(mtu);
  // No schedule comes this far, and it keeps a low efficiency from giving absurd bounds.
  const beyond = maxChargeMw.reduce((sum, mw) => sum + mw, 1);
  const inCharge = (amount: number): number => Math.min(amount / efficiency, beyond);
  const trades: Schedule['trades'] = [];
  const periods = [...maxChargeMw.keys()].filter((period) => maxChargeMw[period] + maxDischargeMw[period] > 0);
  const [lower, upper] = [0 - inCharge(initialLevelMwh), inCharge(capacityMwh - initialLevelMwh)];
  const [inflows, outflows]: number[][] = [[], []];
  const directions: Decision[] = [];
  for (const period of periods) {
    const charge = program.addColumn({ lower: 0, upper: maxChargeMw[period] });
    const cost = spread * efficiency * hours;
    const discharge = program.addColumn({ lower: 0, upper: inCharge(maxDischargeMw[period]), cost });
    const rows = rowsUnder(draft, book.zone, mtu, period);
    inject(draft.orderEntries, rows, charge, -1);
    inject(draft.orderEntries, rows, discharge, efficiency);
    trades.push(
      { side: 'buy', period, column: charge, mw: 1 },
      { side: 'sell', period, column: discharge, mw: efficiency },
    );
    inflows.push(charge);
    outflows.push(discharge);
    if (efficiency === 1 || maxChargeMw[period] === 0 || maxDischargeMw[period] === 0) continue;
    const branches = [discharge, charge].map((column) => [{ column, lower: 0, upper: 0 }]);
    directions.push({ kind: 'direction', branches });
  }
  draft.later.push(() => {
    addReservoir(program, { rate: hours, inflows, outflows }, lower, upper);
    draft.decisions.push(...directions);
  });
  return { ref, trades };
}

/** An order that loses money at the published prices is off for the day. */
class Stoppages implements Withholding {
  readonly name = 'schedule-stopped';
  readonly departs = true;
  private readonly stopped = new Set<Schedule>();

  constructor(private readonly model: AuctionModel) {}

  get size(): number {
    return this.stopped.size;
  }

  get columns(): number[] {
    return [...this.stopped].flatMap(columnsOf);
  }

  apply(box: Box): void {
    for (const column of this.columns) box.upper[column] = 0;
  }

  revise(values: Float64Array, { held, published }: PublishedPrices): boolean {
    const { model, size } = this;
    for (const schedule of held.length > 0 ? schedulesOf(model) : []) {
      let gainEur = 0.001;
      for (const column of columnsOf(schedule)) {
        gainEur += values[column] * (tradeMarginEur(model, column, published) + PRICE_NOISE * energyMwh(model, column));
      }
      if (gainEur < 0) this.stopped.add(schedule);
    }
    return this.size > size;
  }
}

function scheduleOf(model: AuctionModel, order: StorageOrder): Schedule {
  const schedule = schedules.get(model.program)?.get(order);
  if (!schedule) throw new Error(`Storage order ${order.id} is not in the model`);
  return schedule;
}

function tradedBy(model: AuctionModel, order: StorageOrder, values: Float64Array): Record<Side, number[]> {
  const tradedMw = { buy: order.maxChargeMw.map(() => 0), sell: order.maxChargeMw.map(() => 0) };
  for (const { side, period, column, mw } of scheduleOf(model, order).trades) {
    tradedMw[side][period] = Math.max(0, mw * values[column]);
  }
  return tradedMw;
}

function publishStorage(ledger: HubLedger, order: StorageOrder): StorageOrderResult {
  const { id, mtu, capacityMwh, efficiency, spread } = order;
  const tradedMw = tradedBy(ledger.model, order, ledger.solution.values);
  const [buying, selling] = (['buy', 'sell'] as const).map((side) => ({ ...order, side }));
  let levelMwh = order.initialLevelMwh;
  const level = tradedMw.buy.map((chargeMw, period) => {
    const dischargeMw = tradedMw.sell[period];
    ledger.trade(buying, period, chargeMw, 0);
    ledger.trade(selling, period, dischargeMw, spread * dischargeMw);
    levelMwh += hoursOf(mtu) * (efficiency * chargeMw - dischargeMw);
    return clamp(levelMwh, 0, capacityMwh);
  });
  // What it pays for its charge is a cost to a producer.
  const paidEur = tradedMw.buy.reduce((eur, mw, t) => eur + mw * hoursOf(mtu) * ledger.priceOf(order, t), 0);
  ledger.surplusEur.buy += paidEur;
  ledger.surplusEur.sell -= paidEur;
  return { id, charge: roundAll(tradedMw.buy), discharge: roundAll(tradedMw.sell), level: roundAll(level) };
}
