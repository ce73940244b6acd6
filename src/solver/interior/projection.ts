// Ye's finite termination. Near the end of its path, an interior point shows which pieces are at a bound. They are put
// there, and the others and the duals are projected onto
//
//   A x = rhs        cost + slope × s = earnings, for each free piece
//
// If that breaks no bound, and no piece would gain by leaving its own, it is an exact optimum. The few pieces that do
// change their part, and it is tried again.
import { clamp, type Point } from '../program.js';
import type { NewtonSystem, Step } from './newton-system.js';
import type { PiecewiseProgram } from './pieces.js';

/** The least slope of a column whose coefficients add up to 1. Each refinement takes most of its effect out again. */
const DAMPING = 1e-7;
/** In place of a mobility of 0, which the linear system cannot take. */
const IMMOBILE = 1e-30;
const MOST_REFINEMENTS = 8;
const MOST_ATTEMPTS = 8;
/** A move below this share of the largest is noise. */
const RAY_SHARE = 1e-6;
const MOST_CHANGES = 100;
/** What may be left of a row's residual or a free piece's gain, and how far a piece may be on the wrong side. */
const SETTLED = { residual: 1e-8, gain: 2e-9 };
const WRONG_SIDE = 2e-8;

export class Projection implements Point {
  readonly values: Float64Array;
  attempts = 0;
  private readonly earnings: Float64Array;
  private readonly residual: Float64Array;
  private readonly drift: Float64Array;
  /** By piece. */
  private readonly mobility: Float64Array;
  private readonly moves: Float64Array;

  /** `fills` has each piece's s, which is exactly at a bound unless the piece is `free`. It and `duals` are moved in place. */
  constructor(
    private readonly program: PiecewiseProgram,
    private readonly system: NewtonSystem,
    private readonly fills: Float64Array,
    private readonly free: Uint8Array,
    readonly duals: Float64Array,
  ) {
    [this.values, this.earnings, this.drift] = [0, 1, 2].map(() => new Float64Array(program.base.length));
    this.residual = new Float64Array(duals.length);
    [this.mobility, this.moves] = [0, 1].map(() => new Float64Array(fills.length));
  }

  /** Returns whether it has reached an optimum. */
  run(step: Step): boolean {
    while (this.attempts < MOST_ATTEMPTS) {
      this.attempts++;
      this.factorise();
      let errors = this.linearise();
      const isSettled = (): boolean => errors.residual < SETTLED.residual && errors.gain < SETTLED.gain;
      for (let refinement = 0; refinement < MOST_REFINEMENTS && !isSettled(); refinement++) {
        this.system.solve(this.residual, this.drift, step);
        this.advance(step);
        errors = this.linearise();
      }
      if (errors.residual >= SETTLED.residual) return false;
      const changes = isSettled() ? this.changeSides() : this.followRay();
      if (changes === 0 || changes > MOST_CHANGES) return changes === 0 && isSettled();
    }
    return false;
  }

  private factorise(): void {
    const { firstPiece, slopes, weights } = this.program;
    const { mobility, system } = this;
    for (let j = 0; j < weights.length; j++) {
      system.mobility[j] = IMMOBILE;
      for (let p = firstPiece[j]; p < firstPiece[j + 1]; p++) {
        mobility[p] = this.free[p] / (slopes[p] + DAMPING * (weights[j] || 1) ** 2);
        system.mobility[j] += mobility[p];
      }
    }
    system.factorise();
  }

  private gainOf(j: number, p: number): number {
    return this.earnings[j] - this.program.costs[p] - this.program.slopes[p] * this.fills[p];
  }

  /** Returns the largest errors. */
  private linearise(): typeof SETTLED {
    const { matrix, rhs, base, firstPiece } = this.program;
    const { values, earnings, residual, drift, duals } = this;
    let gain = 0;
    residual.set(rhs);
    for (let j = 0; j < base.length; j++) {
      [values[j], earnings[j], drift[j]] = [base[j], 0, 0];
      for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++)
        earnings[j] += matrix.values[k] * duals[matrix.rows[k]];
      for (let p = firstPiece[j]; p < firstPiece[j + 1]; p++) {
        values[j] += this.fills[p];
        if (!this.free[p]) continue;
        drift[j] += this.mobility[p] * this.gainOf(j, p);
        gain = Math.max(gain, Math.abs(this.gainOf(j, p)));
      }
      for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++)
        residual[matrix.rows[k]] -= matrix.values[k] * values[j];
    }
    return { gain, residual: residual.reduce((most, own) => Math.max(most, Math.abs(own)), 0) };
  }

  private advance(step: Step): void {
    const { firstPiece } = this.program;
    for (let j = 0; j < step.values.length; j++) {
      const alone = firstPiece[j + 1] === firstPiece[j] + 1;
      for (let p = firstPiece[j]; p < firstPiece[j + 1]; p++) {
        if (!this.free[p]) continue;
        this.moves[p] = alone ? step.values[j] : this.mobility[p] * (step.earnings[j] + this.gainOf(j, p));
        this.fills[p] += this.moves[p];
      }
    }
    for (let row = 0; row < this.duals.length; row++) this.duals[row] += step.duals[row];
  }

  /** Free pieces that keep gaining move as they last did, until one is held at its bound. Returns how many are. */
  private followRay(): number {
    const { widths } = this.program;
    const { fills, free, moves } = this;
    const least = RAY_SHARE * moves.reduce((most, move, p) => Math.max(most, free[p] * Math.abs(move)), 0);
    const ray = [...moves.keys()].filter((p) => free[p] && Math.abs(moves[p]) > least);
    const reach = (p: number): number => ((moves[p] > 0 ? widths[p] : 0) - fills[p]) / moves[p];
    if (ray.length === 0) return 0;
    const first = ray.reduce((best, p) => (reach(p) < reach(best) ? p : best));
    const length = reach(first);
    for (const p of ray) fills[p] += length * moves[p];
    fills[first] = moves[first] > 0 ? widths[first] : 0;
    free[first] = 0;
    return 1;
  }

  /** Holds each free piece that is beyond a bound, and frees each that would leave one. Returns how many. */
  private changeSides(): number {
    const { firstPiece, widths } = this.program;
    const { fills, free } = this;
    let changes = 0;
    for (let j = 0; j < this.values.length; j++) {
      for (let p = firstPiece[j]; p < firstPiece[j + 1]; p++) {
        const within = clamp(fills[p], 0, widths[p]);
        const wrong = free[p] ? Math.abs(fills[p] - within) : this.gainOf(j, p) * (within === 0 ? 1 : -1);
        if (wrong <= WRONG_SIDE) continue;
        fills[p] = within;
        free[p] ^= 1;
        changes++;
      }
    }
    return changes;
  }
}
