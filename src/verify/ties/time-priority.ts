// Of identical orders in a zone, none is accepted ahead of an earlier one.

import type { Book } from '../../market/market.js';
import { groupBy } from '../core/group-by.js';
import type { Inspection } from '../core/inspection.js';
import type { Queued } from '../orders/product.js';
import { VERIFIED_PRODUCTS } from '../orders/products.js';
import { RATIO } from '../tolerances.js';

interface Entrant {
  name: string;
  terms: string;
  /** One without a time sorts last. */
  time: string;
  share: number;
}

export function checkTimePriority(inspection: Inspection): void {
  const { market, result } = inspection;
  const queues = market.books.map((book, b) =>
    VERIFIED_PRODUCTS.flatMap((product) => product.queued?.(book, result.orderBooks[b]) ?? []),
  );
  if (!queues.some((queue) => queue.some(({ order }) => order.modifiedAt))) return;
  const entrants = queues.flatMap((queue, b) => queue.map((own) => entrantOf(inspection, market.books[b], own)));
  for (const alike of groupBy(entrants, ({ terms }) => terms).values()) {
    let least: Entrant | undefined;
    for (const [, peers] of [...groupBy(alike, ({ time }) => time)].sort(([a], [b]) => (a < b ? -1 : 1))) {
      for (const { name, share } of peers) {
        if (least && share > least.share + RATIO)
          inspection.flag('tie-time', name, `it is accepted ahead of the identical and earlier ${least.name}`);
      }
      for (const peer of peers) if (!least || peer.share < least.share) least = peer;
    }
  }
}

function entrantOf(inspection: Inspection, book: Book, { noun, order, share, scope }: Queued): Entrant {
  const { id: _id, participant: _participant, modifiedAt = '~', ...terms } = order;
  const name = inspection.orderName(noun, book, order);
  return { name, terms: JSON.stringify([book.zone, scope, terms]), time: modifiedAt, share };
}
