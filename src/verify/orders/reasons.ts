// The reason given for a paradoxical rejection. A result of release 0.1 gives none, and need not.
import type { Block, Book } from '../../market/market.js';
import type { BookResult } from '../../market/result.js';
import { groupBy } from '../core/group-by.js';
import type { Inspection } from '../core/inspection.js';
import { sum } from '../core/periods.js';
import { RATIO, surplusToleranceEur } from '../tolerances.js';
import { wholeSurplus } from './blocks.js';

export function checkReasons(inspection: Inspection): void {
  const { market, result } = inspection;
  if (!result.orderBooks.some(({ blocks }) => blocks.some(({ reason }) => reason))) return;
  market.books.forEach((book, b) => {
    const published = result.orderBooks[b].blocks;
    const allowedFor = reasonFinder(inspection, book, published);
    published.forEach(({ status, reason = 'none' }, k) => {
      const allowed = status === 'paradoxically-rejected' ? allowedFor(k) : ['none'];
      if (allowed.includes(reason)) return;
      const where = inspection.orderName('block', book, book.blocks[k]);
      inspection.flag('reason', where, `its reason is ${reason}, but should be ${allowed.join(' or ')}`);
    });
  });
}

/** Within the tolerance on a surplus, either answer is right. */
function reasonFinder(inspection: Inspection, book: Book, published: BookResult['blocks']): (k: number) => string[] {
  const { blocks } = book;
  const loops = groupBy(blocks.keys(), (k) => blocks[k].loop ?? k);
  const groups = groupBy(blocks.keys(), (k) => blocks[k].exclusiveGroup);
  const unitOf = (k: number): number[] => loops.get(blocks[k].loop ?? k) ?? [];
  const roomIn = ({ exclusiveGroup: name }: Block): number =>
    name === undefined ? 1 : 1 - sum((groups.get(name) ?? []).map((k) => published[k].ratio));
  return (index) => {
    const unit = unitOf(index).map((k) => blocks[k]);
    const family = new Set(unitOf(index));
    for (const k of family) {
      const rejected = blocks[k].parents.filter((parent) => published[parent].ratio === 0);
      for (const ancestor of rejected.flatMap(unitOf)) family.add(ancestor);
    }
    const lacking = Math.max(...unit.map(({ minRatio }) => minRatio)) - Math.min(...unit.map(roomIn));
    const otherwise = [...(lacking > RATIO / 2 ? ['exclusive-group'] : []), ...(lacking < 2 * RATIO ? ['none'] : [])];
    if (family.size === unit.length) return otherwise;
    const surpluses = [...family].map((k) => wholeSurplus(inspection, book, blocks[k]));
    const eur = sum(surpluses.map((own) => own.eur));
    const toleranceEur = surplusToleranceEur(sum(surpluses.map(({ energyMwh }) => energyMwh)));
    return [...(eur <= 2 * toleranceEur ? ['parent'] : []), ...(eur > 0 ? otherwise : [])];
  };
}
