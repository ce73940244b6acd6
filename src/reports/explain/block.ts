// Why a block was accepted, in whole or in part, or rejected. Links, loops and groups never leave its own book.
import type { Block } from '../../market/market.js';
import { sum, tidy } from '../numbers.js';
import { type Step, step } from './explanation.js';
import { digits, type Formula, over, plus, times } from './formula.js';
import { gain, type Place, paradox, priceSeen, standing, type Verdict } from './workings.js';

const RATIO_TOLERANCE = 1e-6;

/** A block as if accepted whole. */
interface Appraisal {
  block: Block;
  ratio: number;
  energyMwh: number;
  /** EUR at the published prices. */
  worth: Formula;
  surplus: Formula;
}

function appraise(place: Place, index: number): Appraisal {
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

function namesOf(appraisals: Appraisal[]): string {
  return appraisals.map(({ block }) => block.id).join(', ');
}

export function explainBlock(place: Place, index: number): Verdict {
  const own = appraise(place, index);
  const { block, ratio, energyMwh, worth, surplus } = own;
  const steps = [step(`Its ${digits(energyMwh)} MWh is worth this in EUR: Σ MW × price, × hours.`, worth)];
  if (energyMwh > 0) {
    steps.push(
      step(
        `That is a volume-weighted price, beside its limit of ${digits(block.price)} EUR/MWh.`,
        over(tidy(worth.value), energyMwh),
      ),
    );
  }
  steps.push(step('Accepted whole, it has this surplus in EUR.', surplus));
  if (ratio > 0 && ratio < 1)
    steps.push(step('At its ratio, it has this surplus in EUR.', times(ratio, tidy(surplus.value))));

  const family = new Family(place, index);
  if (family.unit.length > 1) {
    const total = plus(family.unit.map((member) => tidy(member.surplus.value)));
    steps.push(
      step(`Loop ${block.loop} is judged as one. Accepted whole, ${namesOf(family.unit)} have this surplus.`, total),
    );
  }
  const [reason, why, ...more] = ratio === 0 ? whyRejected(place, family, index) : whyAccepted(family, own);
  const fate =
    ratio === 0 ? 'is rejected' : ratio < 1 ? `is accepted at a ratio of ${digits(ratio, 9)}` : 'is accepted';
  return { reason, summary: `${fate}${why}`, steps: [...steps, ...more] };
}

type Finding = [reason: Verdict['reason'], why: string, ...steps: Step[]];

/** A block's loop (or itself alone), and the blocks that restrict or support that. */
class Family {
  readonly unit: Appraisal[];
  readonly parents: Appraisal[];
  /** The accepted ones, with their loops. */
  readonly descendants: Appraisal[];
  /** The other accepted members of the unit's exclusive groups. */
  readonly rivals: Appraisal[];
  /** Of the unit, accepted whole. */
  readonly standing: number;

  constructor(place: Place, index: number) {
    const { blocks } = place.book;
    const { blocks: results } = place.outcome.bookResult(place.book);
    const all = [...blocks.keys()];
    const loopOf = (k: number): number[] =>
      blocks[k].loop === undefined ? [k] : all.filter((other) => blocks[other].loop === blocks[k].loop);
    const unit = loopOf(index);
    const below = new Set(unit);
    for (const k of below) {
      for (const child of all.filter((other) => blocks[other].parents.includes(k) && results[other].ratio > 0)) {
        for (const member of loopOf(child)) below.add(member);
      }
    }
    const groups = unit.flatMap((k): (string | undefined)[] =>
      blocks[k].exclusiveGroup === undefined ? [] : [blocks[k].exclusiveGroup],
    );
    const others = (some: Iterable<number>): Appraisal[] =>
      [...new Set(some)].filter((k) => !unit.includes(k)).map((k) => appraise(place, k));
    this.unit = unit.map((k) => appraise(place, k));
    this.parents = others(unit.flatMap((k) => blocks[k].parents));
    this.descendants = others(below);
    this.rivals = others(all.filter((k) => groups.includes(blocks[k].exclusiveGroup) && results[k].ratio > 0));
    this.standing = standing(
      sum(this.unit.map(({ surplus }) => surplus.value)),
      sum(this.unit.map(({ energyMwh }) => energyMwh)),
    );
  }

  get minRatio(): number {
    return Math.max(...this.unit.map(({ block }) => block.minRatio));
  }

  /** A group whose accepted ratios would pass 1 if the unit's were `ratio`. */
  fullGroup(ratio: number): Finding | undefined {
    for (const group of new Set(this.unit.flatMap(({ block }) => block.exclusiveGroup ?? []))) {
      const [own, rivals] = [this.unit, this.rivals].map((some) =>
        some.filter(({ block }) => block.exclusiveGroup === group),
      );
      const taken = plus(rivals.map((rival) => rival.ratio));
      if (taken.value + own.length * ratio <= 1 + RATIO_TOLERANCE) continue;
      const why = `, because the ratios in exclusive group ${group} may add up to 1 at most`;
      return [
        'exclusive-group',
        why,
        step(`Other blocks of the group (${namesOf(rivals) || 'none'}) take this much.`, taken),
      ];
    }
    return undefined;
  }
}

function whyRejected(place: Place, family: Family, index: number): Finding {
  const { status } = place.outcome.bookResult(place.book).blocks[index];
  const inLoop = family.unit.length > 1;
  if (family.standing < 0)
    return inLoop
      ? ['loop', ', because its loop as a whole is out of the money']
      : ['out-of-the-money', ', because it is out of the money'];
  const leastRatio = Math.max(family.minRatio, 10 * RATIO_TOLERANCE);
  const short = family.parents.filter(({ ratio }) => ratio < leastRatio - RATIO_TOLERANCE);
  if (short.length > 0) return ['parent', `, because its ratio may not exceed that of its parent ${namesOf(short)}`];
  const full = family.fullGroup(leastRatio);
  if (full) return full;
  if (family.standing === 0 && status === 'rejected')
    return ['at-the-money', '; it is at the money, so it would gain nothing'];
  return [
    'paradoxically-rejected',
    `, although ${inLoop ? 'its loop' : 'it'} would not lose money at the published prices`,
    step(paradox(place)),
  ];
}

function whyAccepted(family: Family, { ratio, surplus, energyMwh }: Appraisal): Finding {
  if (family.standing < 0 && family.descendants.length > 0) {
    const total = plus(
      [...family.unit, ...family.descendants].map((member) => times(member.ratio, tidy(member.surplus.value))),
    );
    const text = `With its accepted descendants ${namesOf(family.descendants)}, the surplus in EUR is this.`;
    return ['covered-by-descendants', ' at a loss, because its accepted descendants cover that', step(text, total)];
  }
  if (ratio < 1 - RATIO_TOLERANCE && family.standing > 0) {
    const level = family.parents.filter((parent) => parent.ratio <= ratio + RATIO_TOLERANCE);
    if (level.length > 0) return ['parent', `, because its ratio may not exceed that of its parent ${namesOf(level)}`];
    return (
      family.fullGroup(ratio + 10 * RATIO_TOLERANCE) ?? [
        'price-limit',
        ', because a price in its periods is held at a limit; at the equilibrium price beyond it, more would not gain',
      ]
    );
  }
  if (family.unit.length > 1 && standing(surplus.value, energyMwh) !== family.standing) {
    return ['loop', ', because its loop as a whole does not lose money'];
  }
  if (family.standing > 0) return ['in-the-money', ', because it is in the money'];
  return ['at-the-money', '; it is at the money, where any ratio that it allows may be accepted'];
}
