// A block among its relations. Links, loops and groups never leave its own book, so all of them are the reader's.
import type { Block } from '../../market/market.js';
import { sum, tidy } from '../numbers.js';
import { type Formula, plus, times } from './formula.js';
import { gain, type Place, priceSeen, standing } from './workings.js';

export const RATIO_TOLERANCE = 1e-6;

/** A block as if accepted whole. */
export interface Appraisal {
  block: Block;
  ratio: number;
  energyMwh: number;
  /** EUR at the published prices. */
  worth: Formula;
  surplus: Formula;
}

export function appraise(place: Place, index: number): Appraisal {
  const block = place.book.blocks[index];
  const hours = block.mtu / 60;
  const terms = block.quantitiesMw.map((mw, k) =>
    mw === 0 ? 0 : times(mw, priceSeen(place, block, block.firstPeriod + k)),
  );
  const worth = times(plus(terms), hours);
  const energyMwh = sum(block.quantitiesMw) * hours;
  const surplus = gain(block, tidy(worth.value), times(energyMwh, block.price));
  return { block, ratio: place.outcome.bookResult(place.book).blocks[index].ratio, energyMwh, worth, surplus };
}

/** EUR, if all were accepted whole. */
export function wholeSurplus(some: Appraisal[]): Formula {
  return plus(some.map(({ surplus }) => tidy(surplus.value)));
}

/** EUR at the published ratios. */
export function earnedSurplus(some: Appraisal[]): Formula {
  return plus(some.map(({ ratio, surplus }) => times(ratio, tidy(surplus.value))));
}

export function standingOf(some: Appraisal[]): number {
  return standing(wholeSurplus(some).value, sum(some.map(({ energyMwh }) => energyMwh)));
}

export interface FullGroup {
  group: string;
  /** Its other accepted members. */
  winners: Appraisal[];
}

/** A block's loop (or itself alone), and the blocks that restrict or support that. */
export class Family {
  readonly unit: Appraisal[];
  readonly parents: Appraisal[];
  /** The rejected ones, with their loops: accepting the unit means accepting these. */
  readonly ancestors: Appraisal[];
  /** The accepted ones, with their loops. */
  readonly descendants: Appraisal[];
  /** Of the unit, accepted whole. */
  readonly standing: number;
  /** The accepted members of the exclusive groups of the unit and its ancestors. */
  private readonly rivals: Appraisal[];

  constructor(place: Place, index: number) {
    const { blocks } = place.book;
    const { blocks: results } = place.outcome.bookResult(place.book);
    const all = [...blocks.keys()];
    const accepted = all.filter((k) => results[k].ratio > 0);
    const loopOf = (k: number): number[] =>
      blocks[k].loop === undefined ? [k] : all.filter((other) => blocks[other].loop === blocks[k].loop);
    const unit = loopOf(index);
    const closure = (next: (k: number) => number[]): number[] => {
      const found = new Set(unit);
      for (const k of found) for (const member of next(k).flatMap(loopOf)) found.add(member);
      return [...found];
    };
    const others = (some: number[]): Appraisal[] =>
      [...new Set(some)].filter((k) => !unit.includes(k)).map((k) => appraise(place, k));
    const above = closure((k) => blocks[k].parents.filter((parent) => results[parent].ratio === 0));
    const groups = new Set(above.map((k) => blocks[k].exclusiveGroup).filter((group) => group !== undefined));
    this.unit = unit.map((k) => appraise(place, k));
    this.parents = others(unit.flatMap((k) => blocks[k].parents));
    this.ancestors = others(above);
    this.descendants = others(closure((k) => accepted.filter((child) => blocks[child].parents.includes(k))));
    this.rivals = others(accepted.filter((k) => groups.has(blocks[k].exclusiveGroup as string)));
    this.standing = standingOf(this.unit);
  }

  /** The least at which the unit can be accepted. */
  get leastRatio(): number {
    return Math.max(10 * RATIO_TOLERANCE, ...this.unit.map(({ block }) => block.minRatio));
  }

  /** The groups whose ratios would pass 1 if `members` had `ratio`. */
  fullGroups(members: Appraisal[], ratio: number): FullGroup[] {
    return [...new Set(members.flatMap(({ block }) => block.exclusiveGroup ?? []))].flatMap((group) => {
      const [own, winners] = [members, this.rivals].map((some) =>
        some.filter(({ block }) => block.exclusiveGroup === group),
      );
      const taken = sum(winners.map((winner) => winner.ratio));
      return taken + own.length * ratio > 1 + RATIO_TOLERANCE ? [{ group, winners }] : [];
    });
  }
}
