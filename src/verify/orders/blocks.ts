// Each block's ratio, its links, loop and group, and its status. What they demand of prices is in block-prices.ts.

import type { Block, Book } from '../../market/market.js';
import { groupBy } from '../core/group-by.js';
import { type Inspection, signOf } from '../core/inspection.js';
import { sum } from '../core/periods.js';
import { RATIO } from '../tolerances.js';
import { shown } from '../violation.js';
import { type BlockUnit, checkBlockPrices } from './block-prices.js';
import type { Ledger } from './ledger.js';
import type { Span, VerifiedProduct } from './product.js';
import { rejectionFault, type Surplus } from './status.js';

export const blocks: VerifiedProduct = {
  checkShape: (shape, at, book, published) => shape.byId(`${at}/blocks`, published.blocks, book.blocks),
  check: checkBlocks,
  pricedPeriods: (book, published) =>
    book.blocks
      .filter((_, k) => published.blocks[k].ratio > 0)
      .flatMap(({ mtu, firstPeriod, quantitiesMw }) => quantitiesMw.map((_, i): Span => [mtu, firstPeriod + i])),
  // Blocks in a link or a loop are left aside, since their relatives tell them apart.
  queued(book, published) {
    const parents = new Set(book.blocks.flatMap((block) => block.parents));
    return book.blocks.flatMap((order, k) =>
      parents.has(k) || order.parents.length > 0 || order.loop !== undefined
        ? []
        : [{ noun: 'block', order, share: published.blocks[k].ratio, scope: order.exclusiveGroup && book.nemo }],
    );
  },
};

function checkBlocks(inspection: Inspection, ledger: Ledger, b: number): void {
  const book = inspection.market.books[b];
  const published = inspection.result.orderBooks[b].blocks;
  const ratios = published.map(({ ratio }) => ratio);
  book.blocks.forEach((block, k) => {
    checkRatio(inspection, book, ratios, k);
    if (ratios[k] === 0) return;
    block.quantitiesMw.forEach((quantityMw, i) => {
      const mw = ratios[k] * quantityMw;
      ledger.record(b, block, { period: block.firstPeriod + i, mw, bidEurPerHour: mw * block.price });
    });
  });
  const fullGroups = checkGroups(inspection, book, ratios);
  const units = [...groupBy(book.blocks.keys(), (k) => book.blocks[k].loop ?? k).values()].map((members) =>
    unitOf(inspection, book, ratios, members),
  );
  for (const unit of units) {
    if (unit.members.some((k) => Math.abs(ratios[k] - unit.ratio) > RATIO)) {
      inspection.flag(
        'block-loop',
        unit.name,
        `its blocks have the ratios ${unit.members.map((k) => ratios[k]).join(', ')}`,
      );
    }
    for (const k of unit.members) {
      const { status } = published[k];
      if (status === 'accepted' && ratios[k] > 0) continue;
      const fault =
        ratios[k] > RATIO
          ? `it is reported as ${status}, but its ratio is ${ratios[k]}`
          : rejectionFault(status, unit.whole);
      if (fault) inspection.flag('status', inspection.orderName('block', book, book.blocks[k]), fault);
    }
  }
  checkBlockPrices(
    inspection,
    book,
    units.filter(({ ratio }) => ratio > RATIO),
    fullGroups,
  );
}

function checkRatio(inspection: Inspection, book: Book, ratios: number[], k: number): void {
  const block = book.blocks[k];
  const ratio = ratios[k];
  if (Math.abs(ratio) <= RATIO) return;
  const where = inspection.orderName('block', book, block);
  if (ratio < block.minRatio - RATIO || ratio > 1 + RATIO) {
    inspection.flag('block-ratio', where, `its ratio is ${ratio}, but should be 0, or ${block.minRatio} to 1`);
  }
  for (const parent of block.parents) {
    if (ratio <= ratios[parent] + RATIO) continue;
    inspection.flag(
      'block-link',
      where,
      `its ratio is ${ratio}, above the ${ratios[parent]} of its parent ${book.blocks[parent].id}`,
    );
  }
}

/** Returns the names of the groups that have no room left. */
function checkGroups(inspection: Inspection, book: Book, ratios: number[]): string[] {
  const full: string[] = [];
  for (const [group, members] of groupBy(book.blocks.keys(), (k) => book.blocks[k].exclusiveGroup)) {
    if (group === undefined) continue;
    const total = sum(members.map((k) => ratios[k]));
    if (total >= 1 - RATIO) full.push(group);
    if (total <= 1 + RATIO) continue;
    inspection.flag(
      'block-group',
      `exclusive group ${group} of ${inspection.bookName(book)}`,
      `its ratios sum to ${shown(total)}`,
    );
  }
  return full;
}

function unitOf(inspection: Inspection, book: Book, ratios: number[], members: number[]): BlockUnit {
  const first = book.blocks[members[0]];
  const surpluses = members.map((k) => wholeSurplus(inspection, book, book.blocks[k]));
  return {
    name:
      first.loop === undefined
        ? inspection.orderName('block', book, first)
        : `loop ${first.loop} of ${inspection.bookName(book)}`,
    members,
    ratio: ratios[members[0]],
    whole: { eur: sum(surpluses.map(({ eur }) => eur)), energyMwh: sum(surpluses.map(({ energyMwh }) => energyMwh)) },
  };
}

export function wholeSurplus(inspection: Inspection, book: Book, block: Block): Surplus {
  const surplus = { eur: 0, energyMwh: 0 };
  block.quantitiesMw.forEach((mw, i) => {
    const energyMwh = (mw * block.mtu) / 60;
    surplus.eur +=
      signOf(block) * energyMwh * (inspection.price(book.zone, block.mtu, block.firstPeriod + i) - block.price);
    surplus.energyMwh += energyMwh;
  });
  return surplus;
}
