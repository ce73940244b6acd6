// Why a block was accepted, in whole or in part, or rejected.
import type { Block } from '../../market/market.js';
import type { Trial } from '../../market/trial.js';
import { sum, tidy } from '../numbers.js';
import { step } from './explanation.js';
import {
  type Appraisal,
  appraise,
  earnedSurplus,
  Family,
  type FullGroup,
  RATIO_TOLERANCE,
  standingOf,
  wholeSurplus,
} from './family.js';
import { digits, over, plus } from './formula.js';
import { refOf, type Stake, type WhatIf, whatIf } from './if-accepted.js';
import { cents, clock, eur, listed, mwh, perMwh } from './words.js';
import type { Place, Verdict } from './workings.js';

/** Its summary follows the block's fate and hours. */
type Finding = Omit<Verdict, 'steps'> & Partial<Pick<Verdict, 'steps'>>;

function namesOf(appraisals: Appraisal[]): string {
  return listed(
    appraisals.map(({ block }) => block.id),
    5,
  );
}

export function explainBlock(place: Place, index: number): Verdict {
  const own = appraise(place, index);
  const { block, ratio, energyMwh, worth, surplus } = own;
  const steps = [step(`Its ${mwh(energyMwh)} is worth ${eur(worth.value)}: Σ MW × price, × hours.`, worth)];
  if (energyMwh > 0) {
    const mean = over(tidy(worth.value), energyMwh);
    steps.push(step(`That is a mean price of ${perMwh(mean.value)}, beside its limit of ${cents(block.price)}.`, mean));
  }
  steps.push(step(`Accepted whole, its surplus is ${eur(surplus.value)}.`, surplus));
  const earned = earnedSurplus([own]);
  if (ratio > 0 && ratio < 1) steps.push(step(`At its ratio, its surplus is ${eur(earned.value)}.`, earned));

  const family = new Family(place, index);
  if (family.unit.length > 1) {
    const total = wholeSurplus(family.unit);
    const text = `Loop ${block.loop} is judged as one. Accepted whole, ${namesOf(family.unit)} have a surplus of ${eur(total.value)}.`;
    steps.push(step(text, total));
  }
  const { status } = place.outcome.bookResult(place.book).blocks[index];
  const finding = ratio === 0 ? whyRejected(place, family, own, status === 'rejected') : whyAccepted(family, own);
  const fate =
    ratio === 0 ? 'is rejected' : ratio < 1 ? `is accepted at a ratio of ${digits(ratio, 4)}` : 'is accepted';
  const [first, last] = [block.quantitiesMw.findIndex(Boolean), block.quantitiesMw.findLastIndex(Boolean)];
  const hours =
    first < 0 ? '' : ` for ${clock(place.outcome, block.mtu, block.firstPeriod + first, block.firstPeriod + last)}`;
  return { ...finding, summary: `${fate}${hours}${finding.summary}`, steps: [...steps, ...(finding.steps ?? [])] };
}

/** Its price against its limit. */
function priced({ block, worth, energyMwh }: Appraisal, relation: string): string {
  const mean = block.quantitiesMw.filter(Boolean).length > 1 ? 'mean ' : '';
  if (energyMwh === 0) return 'it offers no energy';
  return `its ${mean}price of ${perMwh(worth.value / energyMwh)} ${relation} its limit of ${cents(block.price)}`;
}

function whyRejected(place: Place, family: Family, own: Appraisal, plainly: boolean): Finding {
  const inLoop = family.unit.length > 1;
  const who = inLoop ? 'its loop' : 'it';
  const gainEur = wholeSurplus(family.unit).value;
  if (family.standing < 0) {
    return inLoop
      ? { reason: 'loop', summary: `, because its loop as a whole would lose ${eur(-gainEur)}` }
      : {
          reason: 'out-of-the-money',
          summary: `, because ${priced(own, 'misses')}, so it would lose ${eur(-gainEur)}`,
        };
  }
  const although = ` although ${who} would gain ${eur(Math.max(0, gainEur))} at the published prices`;
  const short = family.parents.filter(({ ratio }) => ratio < family.leastRatio - RATIO_TOLERANCE);
  if (short.length > 0) return heldByParents(place, family, short, although);
  const [full] = family.fullGroups(family.unit, family.leastRatio);
  if (full) {
    const finding = heldByGroup(full, `${who} would earn ${eur(gainEur)}`);
    // A loser that would earn more than the winners is the one whose owner wonders why.
    if (gainEur <= earnedSurplus(full.winners).value + 0.01) return finding;
    const { why, steps, ...figures } = tryBlocks(place, family);
    const summary = `${finding.summary}${why.replace(', because', '; they were not swapped, because')}`;
    return { ...finding, summary, steps: [...(finding.steps ?? []), ...steps], ...figures };
  }
  if (family.standing === 0 && plainly) {
    return {
      reason: 'at-the-money',
      summary: `, because ${inLoop ? 'its loop only breaks even' : priced(own, 'only meets')}, so it would gain nothing`,
    };
  }
  const { why, ...rest } = tryBlocks(place, family);
  const twin = acceptedTwin(place, own.block);
  if (!twin) return { reason: 'paradoxically-rejected', summary: `${although}${why}`, ...rest };
  const first = `, because the identical block ${twin.id} came first${why.replace(', because', '; both are not accepted, because')}`;
  const rule = step(
    'Of identical blocks, the one with the earliest modifiedAt is accepted first, and then a hash decides.',
  );
  return { reason: 'paradoxically-rejected', summary: `${although}${first}`, ...rest, steps: [rule, ...rest.steps] };
}

/** In its own book, and like it without relations. */
function acceptedTwin({ outcome, book }: Place, block: Block): Block | undefined {
  const { blocks: results } = outcome.bookResult(book);
  const termsOf = ({ side, price, mtu, firstPeriod, quantitiesMw, minRatio }: Block): string =>
    [side, price, mtu, firstPeriod, minRatio, ...quantitiesMw].join();
  const isLone = (one: Block): boolean =>
    one.parents.length === 0 &&
    (one.loop ?? one.exclusiveGroup) === undefined &&
    !book.blocks.some(({ parents }) => parents.some((parent) => book.blocks[parent] === one));
  const twins = book.blocks.filter((other, k) => results[k].ratio > 0 && termsOf(other) === termsOf(block));
  return isLone(block) ? twins.find(isLone) : undefined;
}

function heldByParents(place: Place, family: Family, short: Appraisal[], although: string): Finding {
  const parents = `its parent${short.length > 1 ? 's' : ''} ${namesOf(short)}`;
  if (family.ancestors.length === 0) {
    const summary = `${although}, because its least ratio of ${digits(family.leastRatio, 4)} exceeds the ratio of ${parents}`;
    return { reason: 'parent', summary };
  }
  const members = [...family.unit, ...family.ancestors];
  const total = wholeSurplus(members);
  const together = step(
    `With its rejected ancestors, ${namesOf(family.ancestors)}, the surplus would be ${eur(total.value)}.`,
    total,
  );
  const needs = `${although}, because it needs ${parents}`;
  if (standingOf(members) <= 0) {
    const fate = standingOf(members) < 0 ? `lose ${eur(-total.value)}` : 'gain nothing';
    return { reason: 'parent', summary: `${needs}, and together they would ${fate}`, steps: [together] };
  }
  const { why, steps, ...figures } = tryBlocks(place, family);
  const summary = `${needs}${why.replace(', because', '; together they are left out, because')}`;
  return { reason: 'parent', summary, steps: [together, ...steps], ...figures };
}

function heldByGroup({ group, winners }: FullGroup, comparison: string): Finding {
  const rule = `the ratios in exclusive group ${group} may add up to 1 at most`;
  const taken = plus(winners.map(({ ratio }) => ratio));
  const room = step(
    `The ratios in a group may add up to 1 at most. Its other blocks (${namesOf(winners) || 'none'}) take this much.`,
    taken,
  );
  if (winners.length === 0) return { reason: 'exclusive-group', summary: `, because ${rule}`, steps: [room] };
  const earned = earnedSurplus(winners);
  const earn = `${winners.length > 1 ? 'earn' : 'earns'} ${eur(earned.value)}`;
  return {
    reason: 'exclusive-group',
    summary: `, because exclusive group ${group} went to ${namesOf(winners)}, which ${earn} where ${comparison}`,
    steps: [room, step(`At the published prices, ${namesOf(winners)} ${earn}.`, earned)],
    groupWinners: winners.map((winner) => ({
      order: winner.block.id,
      ratio: winner.ratio,
      surplus: tidy(earnedSurplus([winner]).value),
    })),
  };
}

/** The unit comes in with its rejected ancestors, and takes the place of whatever fills their groups. */
function tryBlocks(place: Place, family: Family): WhatIf {
  const members = [...family.unit, ...family.ancestors];
  const displaced = family.fullGroups(members, family.leastRatio).flatMap(({ winners }) => winners);
  const stakeOf = (name: string, some: Appraisal[], { accepted }: Trial): Stake => {
    const shares = some.map(({ block, energyMwh }) => {
      const { id, nemo, zone } = refOf(place, block);
      const found = accepted.blocks.find((ref) => ref.id === id && ref.nemo === nemo && ref.zone === zone);
      return { block, energyMwh, ratio: found?.provisionalRatio ?? 0 };
    });
    return {
      name,
      legs: shares.flatMap(({ block, ratio }) =>
        block.quantitiesMw.map((mw, k) => ({ order: block, period: block.firstPeriod + k, mw: mw * ratio })),
      ),
      asksEur: sum(
        shares.map(({ block, energyMwh, ratio }) => (block.side === 'sell' ? 1 : -1) * block.price * energyMwh * ratio),
      ),
    };
  };
  return whatIf(place, {
    change: {
      on: members.map(({ block }) => refOf(place, block)),
      off: displaced.map(({ block }) => refOf(place, block)),
    },
    stakes: (trial) => [
      stakeOf(family.unit.length > 1 ? 'its loop' : 'it', family.unit, trial),
      ...(family.ancestors.length > 0 ? [stakeOf('its family', members, trial)] : []),
    ],
  });
}

function whyAccepted(family: Family, own: Appraisal): Finding {
  const { ratio } = own;
  const earnedEur = earnedSurplus([own]).value;
  if (family.standing < 0 && family.descendants.length > 0) {
    const total = earnedSurplus([...family.unit, ...family.descendants]);
    const [loss, cover] = [-earnedSurplus(family.unit).value, earnedSurplus(family.descendants).value].map(eur);
    return {
      reason: 'covered-by-descendants',
      summary: ` at a loss of ${loss}${family.unit.length > 1 ? ' to its loop' : ''}, because its accepted descendants earn ${cover}`,
      steps: [step(`With ${namesOf(family.descendants)}, the surplus is ${eur(total.value)}.`, total)],
    };
  }
  if (ratio < 1 - RATIO_TOLERANCE && family.standing > 0) {
    const level = family.parents.filter((parent) => parent.ratio <= ratio + RATIO_TOLERANCE);
    if (level.length > 0)
      return { reason: 'parent', summary: `, because its ratio may not exceed that of its parent ${namesOf(level)}` };
    const [full] = family.fullGroups(family.unit, ratio + 10 * RATIO_TOLERANCE);
    if (full) {
      const finding = heldByGroup(full, `it earns ${eur(earnedEur)}`);
      return { ...finding, summary: finding.summary.replace(', because exclusive', ', because the rest of exclusive') };
    }
    const summary =
      ', because a price in its periods is held at a limit; at the equilibrium price beyond it, more would not gain';
    return { reason: 'price-limit', summary };
  }
  if (family.unit.length > 1 && standingOf([own]) !== family.standing) {
    const summary = `, because its loop as a whole earns ${eur(Math.max(0, earnedSurplus(family.unit).value))}, of which its own part is ${eur(earnedEur)}`;
    return { reason: 'loop', summary };
  }
  if (family.standing > 0)
    return { reason: 'in-the-money', summary: `, because ${priced(own, 'beats')}, which earns it ${eur(earnedEur)}` };
  return {
    reason: 'at-the-money',
    summary: `, because ${priced(own, 'just meets')}, where any ratio that it allows may be accepted`,
  };
}
