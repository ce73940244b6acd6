// Of identical blocks or complex orders in a zone, none is accepted ahead of an earlier one. Blocks in a link or a loop
// are left aside, since their relatives tell them apart.
import type { Book, Order } from '../../market/market.js';
import type { BookResult } from '../../market/result.js';
import { groupBy } from '../core/group-by.js';
import type { Inspection } from '../core/inspection.js';
import { RATIO } from '../tolerances.js';

interface Entrant {
  name: string;
  terms: string;
  /** One without a time sorts last. */
  time: string;
  share: number;
}

export function checkTimePriority(inspection: Inspection): void {
  const { books } = inspection.market;
  const timed = books.some((book) => [...book.blocks, ...book.complexOrders].some(({ modifiedAt }) => modifiedAt));
  const entrants = timed
    ? books.flatMap((book, b) => entrantsOf(inspection, book, inspection.result.orderBooks[b]))
    : [];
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

function entrantsOf(inspection: Inspection, book: Book, published: BookResult): Entrant[] {
  const entrant = (noun: string, order: Order, share: number, scope?: string): Entrant => {
    const { id: _id, participant: _participant, modifiedAt = '~', ...terms } = order;
    const name = inspection.orderName(noun, book, order);
    return { name, terms: JSON.stringify([book.zone, scope, terms]), time: modifiedAt, share };
  };
  const parents = new Set(book.blocks.flatMap((block) => block.parents));
  return [
    ...book.blocks.flatMap((block, k) =>
      parents.has(k) || block.parents.length > 0 || block.loop !== undefined
        ? []
        : [entrant('block', block, published.blocks[k].ratio, block.exclusiveGroup && book.nemo)],
    ),
    ...book.complexOrders.map((order, k) =>
      entrant('complex order', order, Number(published.complexOrders[k].status === 'accepted')),
    ),
  ];
}
