import { hoursOf } from '../../market/calendar.js';
import type { Block, Book } from '../../market/market.js';
import { rejectionReasons } from '../../market/rejections.js';
import type { BookResult, ZoneResult } from '../../market/result.js';
import { explainBlock } from '../explain/block.js';
import { breakingEven } from '../explain/break-even.js';
import { type Fill, flatDelivery } from '../fills.js';
import { sum } from '../kpis/numbers.js';
import { paired } from '../kpis/outcome.js';
import { type Forgone, margin, paradoxical, type ReportedProduct, together, type Usage } from './product.js';

export const blocks: ReportedProduct = {
  list: 'blocks',
  fills: (book, cleared) =>
    cleared.blocks.map(({ ratio, status }, index): Fill => {
      const order = book.blocks[index];
      const deliveries = order.quantitiesMw.map((mw, k) => flatDelivery(order.firstPeriod + k, mw, ratio, order.price));
      return { order, product: 'block', status, limitPrice: order.price, deliveries };
    }),
  explain: explainBlock,
  setsPrice: (occasion) => breakingEven(occasion, blocks.fills),
  uses: ['blocks', 'curtailableBlocks', 'linkedBlocks', 'loopBlocks', 'exclusiveBlocks'],
  usage,
  paradoxes: {
    blocks: (book, cleared, zone) => forgoneByBlocks(paradoxical(book.blocks, cleared.blocks), zone),
    freeBlocks: (book, cleared, zone) =>
      forgoneByBlocks(paradoxical(freeBlocks(book, cleared, zone), cleared.blocks), zone),
  },
};

function usage(book: Book, cleared: BookResult): Usage[] {
  const parents = new Set(book.blocks.flatMap((block) => block.parents));
  return paired(book.blocks, cleared.blocks).map(([block, { ratio, status }], index) => ({
    uses: usesOf(block, parents.has(index)),
    accepted: status === 'accepted',
    offeredMwh: blockMwh(block),
    matchedMwh: ratio * blockMwh(block),
  }));
}

function blockMwh(block: Block): number {
  return sum(block.quantitiesMw, (mw) => mw) * hoursOf(block.mtu);
}

function usesOf(block: Block, isParent: boolean): string[] {
  const uses = ['blocks'];
  if (block.minRatio < 1) uses.push('curtailableBlocks');
  if (isParent || block.parents.length > 0) uses.push('linkedBlocks');
  if (block.loop !== undefined) uses.push('loopBlocks');
  if (block.exclusiveGroup !== undefined) uses.push('exclusiveBlocks');
  return uses;
}

/** Those that have no reason for their rejection. It is worked out, since a result of release 0.1 gives none. */
function freeBlocks(book: Book, cleared: BookResult, zone: ZoneResult): Block[] {
  const results = paired(book.blocks, cleared.blocks).map(([, own]) => own);
  const reasons = rejectionReasons(book, results, zone);
  return book.blocks.filter((_, index) => !reasons[index]);
}

/** A loop is judged as one, so its blocks share its surplus by volume. */
function forgoneByBlocks(blocks: Block[], zone: ZoneResult): Forgone[] {
  const own = blocks.map((block) => ({
    volumeMwh: blockMwh(block),
    surplusEur:
      sum(block.quantitiesMw, (mw, t) => mw * margin(block, block.price, zone, block.firstPeriod + t)) *
      hoursOf(block.mtu),
  }));
  const loops = new Map<string | undefined, Forgone>();
  blocks.forEach(({ loop }, index) => {
    if (loop !== undefined) loops.set(loop, together([own[index], loops.get(loop) ?? together([])]));
  });
  return own.map((alone, index) => {
    const loop = loops.get(blocks[index].loop);
    return loop ? { ...alone, surplusEur: (loop.surplusEur * alone.volumeMwh) / loop.volumeMwh } : alone;
  });
}
