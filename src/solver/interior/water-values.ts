// The best duals for a reservoir's rows, given those of all others, by dynamic programming. With w(t) for the worth of
// a unit of level in stage t, its water value:
//
//   a flow is at the bound that its gain + w(t) × its coefficient favours
//   w rises only where the level is at its upper limit, and falls only where it is at its lower one
//
// The best w form a lattice. The mean of its least and its greatest makes no flow look nearer to moving than it is.
import { type Box, clamp, type Program, type Reservoir } from '../program.js';
import { ABSENT, flowsAt, limitsAt } from '../reservoir.js';

/** A level this near a limit is at it. */
const AT_LIMIT = 1e-8;

/** The water values at which a stage's level just reaches a limit. */
type Span = [least: number, greatest: number];

/** Changes `duals` and `earnings` together. */
export function valueWater(
  program: Program,
  reservoir: Reservoir,
  box: Box,
  duals: Float64Array,
  earnings: Float64Array,
): void {
  const before = waterValuesOf(program, reservoir, duals);
  const best = bestWaterValues(reservoir, box, (column, coefficient, stage) => {
    return before[stage] - (earnings[column] - program.cost[column]) / coefficient;
  });
  for (const [stage, slack] of reservoir.slacks.entries()) {
    for (const [column, coefficient] of flowsAt(reservoir, stage))
      earnings[column] += coefficient * (best[stage] - before[stage]);
    if (slack === ABSENT) continue;
    const carried = reservoir.carried[stage];
    if (carried !== ABSENT) earnings[carried] = best[stage + 1] - best[stage];
    duals[program.rowOfSlack[slack]] = best[stage] - (carried === ABSENT ? best[stage + 1] : 0);
    earnings[slack] = -duals[program.rowOfSlack[slack]];
  }
}

/** By stage, and 0 after the last. */
export function waterValuesOf(program: Program, { slacks, carried }: Reservoir, duals: Float64Array): Float64Array {
  const values = new Float64Array(slacks.length + 1);
  for (let stage = slacks.length - 1; stage >= 0; stage--) {
    const dual = slacks[stage] === ABSENT ? 0 : duals[program.rowOfSlack[slacks[stage]]];
    values[stage] = dual + (carried[stage] === ABSENT ? values[stage + 1] : 0);
  }
  return values;
}

/** `turnOf` gives the water value at which a flow changes sides. */
function bestWaterValues(
  reservoir: Reservoir,
  box: Box,
  turnOf: (column: number, coefficient: number, stage: number) => number,
): Float64Array {
  const level = new Staircase();
  let [lowest, highest] = [0, 0];
  const stages = reservoir.slacks.map((_, stage) => {
    for (const [column, coefficient] of flowsAt(reservoir, stage)) {
      const turn = turnOf(column, coefficient, stage);
      level.add(turn, coefficient * box.lower[column], coefficient * box.upper[column]);
      lowest = Math.min(lowest, turn - 1);
      highest = Math.max(highest, turn + 1);
    }
    const [lower, upper] = limitsAt(reservoir, stage, box);
    return { empty: level.raiseTo(lower), full: level.lowerTo(upper) };
  });
  const values = new Float64Array(stages.length + 1);
  for (const end of [0, 1]) {
    let value = 0;
    for (let stage = stages.length - 1; stage >= 0; stage--) {
      const { empty, full } = stages[stage];
      value = clamp(Math.max(Math.min(value, full[end]), empty[end]), lowest, highest);
      values[stage] += value / 2;
    }
  }
  return values;
}

/** The best level so far, as a rising function of the water value that follows. */
class Staircase {
  private readonly steps: { turn: number; rise: number }[] = [];
  private bottom = 0;
  private top = 0;

  /** A flow that adds one amount to the level below its turn, and the other above it. */
  add(turn: number, one: number, other: number): void {
    const { steps } = this;
    this.bottom += Math.min(one, other);
    this.top += Math.max(one, other);
    if (one === other) return;
    const step = { turn, rise: Math.abs(one - other) };
    let place = steps.push(step) - 1;
    for (; place > 0 && steps[place - 1].turn > turn; place--) steps[place] = steps[place - 1];
    steps[place] = step;
  }

  raiseTo(lower: number): Span {
    const { steps } = this;
    let least = -Infinity;
    if (this.bottom > lower + AT_LIMIT) return [least, least];
    for (; steps.length > 0; steps.shift()) {
      if (this.bottom < lower - AT_LIMIT) least = steps[0].turn;
      if (this.bottom + steps[0].rise > lower + AT_LIMIT) break;
      this.bottom += steps[0].rise;
    }
    if (steps.length > 0) steps[0].rise -= lower - this.bottom;
    this.bottom = lower;
    return [least, steps[0]?.turn ?? Infinity];
  }

  lowerTo(upper: number): Span {
    const { steps } = this;
    let greatest = Infinity;
    if (this.top < upper - AT_LIMIT) return [greatest, greatest];
    for (; steps.length > 0; steps.pop()) {
      const { turn, rise } = steps[steps.length - 1];
      if (this.top > upper + AT_LIMIT) greatest = turn;
      if (this.top - rise < upper - AT_LIMIT) break;
      this.top -= rise;
    }
    const last = steps.at(-1);
    if (last) last.rise -= this.top - upper;
    this.top = upper;
    return [last?.turn ?? -Infinity, greatest];
  }
}
