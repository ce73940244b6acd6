// Changes to a valuation's ratios that keep links and exclusive groups: child ≤ parent, and Σ ratio ≤ 1 in a group.
import { clamp } from '../../../solver/program.js';
import type { Problem } from '../problem.js';
import type { Random } from '../random.js';
import type { Valuation } from './valuation.js';

const PARTNER_TRIES = 12;

export class Moves {
  /** By unit: whether moves may change it. */
  readonly free: Uint8Array;
  /** By unit: +1 if it mostly sells, and otherwise −1. */
  private readonly side: Int8Array;
  private readonly problem: Problem;

  constructor(
    private readonly valuation: Valuation,
    private readonly random: Random,
  ) {
    this.problem = valuation.problem;
    this.free = new Uint8Array(this.problem.units.length);
    this.side = Int8Array.from(this.problem.units, ({ mwh, schedules }) =>
      mwh.reduce((sum, own) => sum + own, schedules[0]?.mwh ?? 0) >= 0 ? 1 : -1,
    );
  }

  allow(units: readonly number[]): void {
    for (const unit of units) this.free[unit] = 1;
  }

  /** Switches a unit, or resizes a divisible one. False when that would change a unit that is not free. */
  change(unit: number): boolean {
    const { valuation, random } = this;
    const ratio = valuation.ratios.values[unit];
    const { minRatio } = this.problem.units[unit];
    if (minRatio === 1) return this.set(unit, 1 - Math.ceil(ratio));
    const draw = random.next();
    if (ratio === 0)
      return this.set(unit, draw < 0.4 ? minRatio : draw < 0.8 ? 1 : minRatio + (1 - minRatio) * random.next());
    const step = Math.sign(valuation.margins.values[unit]) * random.between(0.01, 2);
    const resized = clamp(ratio + step, minRatio, 1);
    return this.set(unit, draw < 0.3 || resized === ratio ? 0 : resized);
  }

  /** A unit, at the same time and place as `unit`, whose switching would offset the change on trial to it; or −1. */
  partnerOf(unit: number): number {
    const { valuation, random, side } = this;
    const { ratios } = valuation;
    const adds = ratios.values[unit] > 0 === side[unit] > 0;
    for (let tries = 0; tries < PARTNER_TRIES; tries++) {
      const other = valuation.neighbourOf(unit, random);
      valuation.charge(8);
      if (other < 0 || !this.free[other] || ratios.isChanged(other)) continue;
      if ((ratios.values[other] > 0 === side[other] > 0) === adds) return other;
    }
    return -1;
  }

  /** Relatives and rivals follow. */
  set(unit: number, ratio: number): boolean {
    const { ratios } = this.valuation;
    const before = ratios.values[unit];
    if (ratio === before) return true;
    if (!this.free[unit]) return false;
    const { units, exclusive } = this.problem;
    const { parents, children, groups } = units[unit];
    ratios.set(unit, ratio);
    this.valuation.charge(10 + children.length);
    if (ratio < before) {
      for (const child of children) {
        if (ratios.values[child] > ratio && !this.set(child, ratio < units[child].minRatio ? 0 : ratio)) return false;
      }
      return true;
    }
    for (const parent of parents) {
      if (ratios.values[parent] < ratio && !this.set(parent, Math.max(ratio, units[parent].minRatio))) return false;
    }
    for (const group of groups) if (!this.makeRoom(exclusive[group], unit)) return false;
    // A parent may only be worth having for its children.
    if (before === 0 && children.length > 0 && this.random.next() < 0.5) {
      for (const child of children) if (this.mayFollow(child, ratio) && !this.set(child, ratio)) return false;
    }
    return ratios.values[unit] === ratio;
  }

  private makeRoom(group: number[], unit: number): boolean {
    const { values } = this.valuation.ratios;
    let sum = 0;
    for (const member of group) sum += values[member];
    this.valuation.charge(2 * group.length);
    for (let k = 0; k < group.length && sum > 1 + 1e-9; k++) {
      if (group[k] === unit || values[group[k]] === 0) continue;
      sum -= values[group[k]];
      if (!this.set(group[k], 0)) return false;
    }
    return sum <= 1 + 1e-9;
  }

  private mayFollow(child: number, ratio: number): boolean {
    const { parents, groups, minRatio } = this.problem.units[child];
    const unbound = parents.length === 1 && groups.length === 0 && this.free[child] === 1;
    return unbound && minRatio <= ratio && this.valuation.margins.values[child] > 0;
  }
}
