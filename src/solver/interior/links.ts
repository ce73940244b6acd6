// What is in play of a reservoir: a chain with one link for each stage in which a flow may move.
//
//   the level after the link before + what the held flows add + Σ coefficient × flow = the level after this link
//
// A level that is held cuts the chain. Without such cuts, reservoirs would tie every period to every other, and fill
// the linear system. Whatever is held is part of the reservoir's best schedule at the guess's duals, so the chain has a solution.
import { type Box, clamp, type Entry, type Point, type Reservoir } from '../program.js';
import { flowsAt, levelsOf, limitsAt } from '../reservoir.js';
import type { Frame } from './frame.js';
import { TOLERANCE } from './pieces.js';
import { waterValuesOf } from './water-values.js';

/** How far the water value must move to stir a firm flow or level. */
const FIRM = 0.05;
/** A value within this share of its range from a bound is taken to be there. */
const NEAR_SHARE = 0.02;

export interface Link {
  flows: Entry[];
  held: number;
  waterValue: number;
  /** The level after it, and its limits. They are equal if it is held. */
  level: number;
  lower: number;
  upper: number;
}

/** Holds the firm flows in `box`, and puts the guess's values there. */
export function linksOf(frame: Frame, reservoir: Reservoir, box: Box, guess: Point, earnings: Float64Array): Link[] {
  const { program, stirred } = frame;
  const { values } = guess;
  /** Where the guess and its duals disagree, nothing is held again until `stirred` is cleared. */
  const firmSide = (key: number, value: number, lower: number, upper: number, gain: number): number | undefined => {
    const side = gain > 0 ? upper : lower;
    if (upper - lower <= TOLERANCE) return side;
    if (Math.abs(gain) <= FIRM) return undefined;
    if (Math.abs(value - side) > NEAR_SHARE * (upper - lower)) stirred[key] = 1;
    return stirred[key] ? undefined : side;
  };
  const waterValues = waterValuesOf(program, reservoir, guess.duals);
  const levels = levelsOf(reservoir, values);
  const links: (Link & { key: number })[] = [];
  let held = 0;
  for (const [stage, key] of reservoir.slacks.entries()) {
    const flows = flowsAt(reservoir, stage).filter(([j, coefficient]) => {
      const gain = (earnings[j] - program.cost[j]) / reservoir.rate;
      const side = firmSide(j, values[j], box.lower[j], box.upper[j], gain);
      if (side === undefined) return true;
      box.lower[j] = box.upper[j] = values[j] = side;
      held += coefficient * side;
      return false;
    });
    if (flows.length > 0) {
      const waterValue = waterValues[stage];
      links.push({ key, flows, held, waterValue, level: levels[stage], lower: -Infinity, upper: Infinity });
      held = 0;
    }
    const last = links.at(-1);
    if (!last) continue;
    const [lower, upper] = limitsAt(reservoir, stage, box);
    last.lower = Math.max(last.lower, lower - held);
    last.upper = Math.min(last.upper, upper - held);
  }
  for (const [place, link] of links.entries()) {
    const { key, lower, upper, waterValue } = link;
    link.level = clamp(link.level, lower, upper);
    const side = firmSide(key, link.level, lower, upper, (links[place + 1]?.waterValue ?? 0) - waterValue);
    if (side !== undefined) link.lower = link.upper = link.level = side;
  }
  return links;
}
