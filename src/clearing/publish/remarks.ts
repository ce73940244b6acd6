// What a result says beyond its figures: its warnings, and the reasons for paradoxical rejections.
import type { Market } from '../../market/market.js';
import { rejectionReasons } from '../../market/rejections.js';
import type { Result } from '../../market/result.js';
import { warningsOf } from './warnings.js';

export function withRemarks(market: Market, result: Result): Result {
  const orderBooks = result.orderBooks.map((cleared, b) => {
    const book = market.books[b];
    const reasons = book.leftOut ? [] : rejectionReasons(book, cleared.blocks, result.zones[book.zone]);
    return { ...cleared, blocks: cleared.blocks.map((own, k) => (reasons[k] ? { ...own, reason: reasons[k] } : own)) };
  });
  const warnings = warningsOf(market, result);
  return { ...result, orderBooks, ...(warnings.length > 0 ? { warnings } : {}) };
}

/** As release 0.1 published it, which also had no shadow prices of sets and net positions. */
export function withoutRemarks({ warnings: _, lineSets: _sets, ...result }: Result): Result {
  const orderBooks = result.orderBooks.map((book) => ({
    ...book,
    blocks: book.blocks.map(({ reason: _reason, ...block }) => block),
  }));
  const zones = result.zones.map(({ netPositionShadowPrice: _price, ...zone }) => zone);
  return { ...result, zones, orderBooks };
}
