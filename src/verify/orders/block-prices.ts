// What accepted blocks demand of prices.
import type { Book } from '../../market/market.js';
import { type Inspection, signOf } from '../core/inspection.js';
import { combine, constant, type Linear, minus } from '../core/linear.js';
import { RATIO, surplusToleranceEur } from '../tolerances.js';
import type { Surplus } from './status.js';

/** Blocks that share one ratio and are judged together: a loop, or one block. */
export interface BlockUnit {
  name: string;
  /** Indices into the book's blocks. */
  members: number[];
  ratio: number;
  /** At a ratio of 1. */
  whole: Surplus;
}

interface Link {
  parent: BlockUnit;
  child: BlockUnit;
}

/** For each unit, the weighted parts of a sum of money. */
type Sums = Map<BlockUnit, [number, Linear][]>;

const NOT_NEGATIVE = { negative: false, positive: true };

export function checkBlockPrices(
  inspection: Inspection,
  book: Book,
  accepted: BlockUnit[],
  fullGroups: string[],
): void {
  const unitOf = new Map(accepted.flatMap((unit) => unit.members.map((k): [number, BlockUnit] => [k, unit])));
  const links: Link[] = [];
  for (const [k, child] of unitOf) {
    for (const index of book.blocks[k].parents) {
      const parent = unitOf.get(index);
      if (parent && parent !== child) links.push({ parent, child });
    }
  }
  requireNoLoss(inspection, accepted, links);
  requireHeldInPlace(
    inspection,
    book,
    accepted.filter(({ ratio }) => ratio < 1 - RATIO),
    links,
    fullGroups,
  );
}

/** Money may move from a child to a parent and never back, so no surplus is counted twice. */
function requireNoLoss(inspection: Inspection, accepted: BlockUnit[], links: Link[]): void {
  const surpluses: Sums = new Map(accepted.map((unit) => [unit, [[unit.ratio, constant(unit.whole.eur)]]]));
  addTransfers(inspection, surpluses, links);
  for (const [unit, parts] of surpluses) {
    const tolerance = surplusToleranceEur(unit.ratio * unit.whole.energyMwh);
    inspection.conditions.atLeastZero(combine(...parts), tolerance, (by) => ({
      rule: 'block-loss',
      where: unit.name,
      detail: `it is accepted at a loss of ${by} EUR that no accepted descendant covers`,
    }));
  }
}

/** A partly accepted unit gains nothing from moving, once the links and groups that bind are paid for. */
function requireHeldInPlace(
  inspection: Inspection,
  book: Book,
  partial: BlockUnit[],
  links: Link[],
  fullGroups: string[],
): void {
  const { conditions } = inspection;
  const gains: Sums = new Map(partial.map((unit) => [unit, hiddenSurplus(inspection, book, unit)]));
  addTransfers(
    inspection,
    gains,
    links.filter(({ parent, child }) => gains.has(child) && child.ratio >= parent.ratio - RATIO),
  );
  const rents = new Map<string | undefined, Linear>(
    fullGroups.map((group) => [group, conditions.unknown(NOT_NEGATIVE)]),
  );
  for (const [unit, parts] of gains) {
    const blocks = unit.members.map((k) => book.blocks[k]);
    for (const { exclusiveGroup } of blocks) {
      const rent = rents.get(exclusiveGroup);
      if (rent) parts.push([-1, rent]);
    }
    const atMinimum = blocks.some(({ minRatio }) => unit.ratio <= minRatio + RATIO);
    conditions[atMinimum ? 'atMostZero' : 'zero'](
      combine(...parts),
      surplusToleranceEur(unit.whole.energyMwh),
      (by) => ({
        rule: 'block-partial',
        where: unit.name,
        detail: `its ratio is ${unit.ratio}, but it is ${by} EUR from the money and nothing holds it there`,
      }),
    );
  }
}

function addTransfers(inspection: Inspection, sums: Sums, links: Link[]): void {
  for (const { parent, child } of links) {
    const transfer = inspection.conditions.unknown(NOT_NEGATIVE);
    sums.get(parent)?.push([1, transfer]);
    sums.get(child)?.push([-1, transfer]);
  }
}

function hiddenSurplus(inspection: Inspection, book: Book, unit: BlockUnit): [number, Linear][] {
  return unit.members.flatMap((k) => {
    const block = book.blocks[k];
    return block.quantitiesMw.map((mw, i): [number, Linear] => [
      (signOf(block) * mw * block.mtu) / 60,
      minus(inspection.hiddenPrice(book.zone, block.mtu, block.firstPeriod + i), constant(block.price)),
    ]);
  });
}
