// Each order's outcome, and with it what each hub trades and gains.
import { rejectedBook } from '../../market/decoupling.js';
import type { Side } from '../../market/market.js';
import { withoutUnused } from '../../market/products/products.js';
import type { BookResult } from '../../market/result.js';
import type { AuctionModel } from '../model/model.js';
import { unitsByOrder } from '../model/units.js';
import { CLEARED_PRODUCTS } from '../products/products.js';
import { HubLedger, type Solution } from './ledger.js';

export interface Hub {
  result: BookResult;
  tradedMw: Record<Side, number[]>;
  surplusEur: Record<Side, number>;
}

export function publishBooks(model: AuctionModel, solution: Solution): Hub[] {
  const units = unitsByOrder(model);
  return model.market.books.map((book) => {
    const ledger = new HubLedger(model, solution, book, units);
    const hub = { nemo: book.nemo, zone: model.market.zones[book.zone].id };
    const result: BookResult = Object.assign(hub, ...CLEARED_PRODUCTS.map((product) => product.publish(ledger)));
    return {
      result: book.leftOut ? rejectedBook(model.market, book) : withoutUnused(result),
      tradedMw: ledger.tradedMw,
      surplusEur: ledger.surplusEur,
    };
  });
}
