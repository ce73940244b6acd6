// Solves a separable convex program exactly, by a sequence of LPs. Each round solves the LP over the curves' chords,
// adds the lazy rows that it broke, and redraws the chords wherever (value, earnings) lies off the true curve.
import { ChordLp, type Vertex } from './chord-lp.js';
import type { CostCurve } from './cost-curve.js';
import { type Solver, SolverFailure } from './highs.js';
import { type Mover, newtonStep } from './newton.js';
import { AT_BOUND, BROKEN_ROW, EXACT, isAstray } from './optimality.js';
import { type Box, clamp, LAZY, type Point, type Program } from './program.js';

export type { Point };
export { AT_BOUND, EXACT };

const ROWS_PER_GROUP = 3;
const MANY_MISSING = 10;
/**
 * Among many segments, a Newton step from a wrong active set costs more pivots than a few plain rounds. So a solve opens
 * with √(segments / this) plain rounds, or fewer if no curve is then off by more than `NEAR`.
 */
const SEGMENTS_PER_OPENING = 10_000;
const NEAR = 0.02;
/** Where parked columns keep coming in for this many rounds of one solve, the guess was poor, and parking is given up. */
const MOST_UNPARKINGS = 12;
const MOST_ROUNDS = 400;
/** After this many rounds the tolerance widens, as far as `LOOSEST`, in case rounding errors are above it. */
const PATIENT_ROUNDS = 40;
const LOOSEST = 2e-5;

/** A program that is solved for one box after another, each time from the last solution. */
export interface Solvable {
  /**
   * The optimum within `box`, or undefined when there is none. Marginal costs may be off by about `tolerance`.
   * `surcharges` add to the costs of linear columns that are never parked, for this solve alone.
   */
  solve(box: Box, tolerance?: number, surcharges?: ReadonlyMap<number, number>): Point | undefined;
  dispose(): void;
}

export class ConvexModel implements Solvable {
  private readonly lp: ChordLp;
  private readonly curves: [column: number, curve: CostCurve][] = [];
  private readonly opening: number;
  private last: Float64Array;

  /** `start` is a guess, which need not be feasible. */
  constructor(
    solver: Solver,
    readonly program: Program,
    box: Box = program.box(),
    start?: Point,
  ) {
    this.lp = new ChordLp(solver, program, box, start);
    this.last = start?.values ?? new Float64Array(program.columnCount);
    program.curve.forEach((curve: CostCurve | undefined, column: number): void => {
      if (curve) this.curves.push([column, curve]);
    });
    for (const [column] of this.curves) this.drawAroundLast(column);
    const segments = this.curves.reduce((sum, [, curve]) => sum + curve.segments, 0);
    this.opening = Math.floor(Math.sqrt(segments / SEGMENTS_PER_OPENING));
  }

  solve(box: Box, tolerance: number = EXACT, surcharges: ReadonlyMap<number, number> = new Map()): Point | undefined {
    this.lp.setSurcharges(surcharges);
    if (box.lower.some((lower: number, column: number): boolean => lower > box.upper[column])) return undefined;
    for (const column of this.lp.setBox(box)) this.drawAroundLast(column);
    let { opening } = this;
    let [refinements, unparkings] = [0, 0];
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const vertex = this.lp.solve();
      if (!vertex && this.lp.unparkForFeasibility(this.last) > 0) continue;
      if (!vertex) return undefined;
      this.last = vertex.values;
      const broken = this.brokenRows(vertex.values);
      this.lp.addRows(broken);
      const widened = Math.min(EXACT * 1.3 ** (refinements - PATIENT_ROUNDS), LOOSEST);
      const unparked = this.lp.unparkAttractive();
      if (unparked > 0 && ++unparkings === MOST_UNPARKINGS) this.lp.unparkAll();
      const missing = broken.length + unparked;
      if (round < opening && !this.curves.some(([column]) => this.isAstray(column, vertex, NEAR))) opening = 0;
      // Newton's step needs the right active set. It can also circle between active sets; plain rounds cannot, as
      // they keep the last solution, so in the end the two take turns.
      const plain = missing > MANY_MISSING || round < opening || (refinements >= 8 && refinements % 3 !== 0);
      const astray = this.refine(vertex, Math.max(tolerance, widened), plain);
      if (astray === 0 && missing === 0) return { values: vertex.values, duals: vertex.duals };
      if (missing === 0) refinements++;
    }
    throw new SolverFailure(`The chords of a curve did not settle in ${MOST_ROUNDS} rounds`);
  }

  dispose(): void {
    this.lp.dispose();
  }

  private drawAroundLast(column: number): void {
    const { lower, upper } = this.lp.box;
    const doubt = (upper[column] - lower[column]) / 500;
    this.lp.redraw(column, { target: this.last[column], doubt, keep: [], inside: false });
  }

  private brokenRows(values: Float64Array): number[] {
    const { program } = this;
    const { lower, upper } = this.lp.box;
    const broken: [row: number, excess: number][] = [];
    for (let row = 0; row < program.rowCount; row++) {
      const slack = program.slack[row];
      const excess = Math.max(lower[slack] - values[slack], values[slack] - upper[slack]);
      if (excess > BROKEN_ROW && !this.lp.holds(row)) broken.push([row, excess]);
    }
    broken.sort((a: [number, number], b: [number, number]): number => b[1] - a[1]);
    const taken = new Map<number, number>();
    const rows: number[] = [];
    for (const [row] of broken) {
      const group = program.lazyGroup[row];
      taken.set(group, (taken.get(group) ?? 0) + 1);
      if (group === LAZY || (taken.get(group) ?? 0) <= ROWS_PER_GROUP) rows.push(row);
    }
    return rows.sort((a: number, b: number): number => a - b);
  }

  private isAstray(column: number, { values, earnings }: Vertex, tolerance: number): boolean {
    return isAstray(this.program, this.lp.box, column, values[column], earnings[column], tolerance);
  }

  /** Returns how many curves were off by more than the tolerance. */
  private refine(vertex: Vertex, tolerance: number, plain: boolean): number {
    const { program } = this;
    const { lower, upper } = this.lp.box;
    const { earnings } = vertex;
    const movers: Mover[] = [];
    const wanted: number[] = [];
    let astrayCount = 0;
    const astrayCurves = this.curves.map(([column]) => this.isAstray(column, vertex, tolerance));
    if (!astrayCurves.includes(true)) return 0;
    for (let m = 0; m < this.curves.length; m++) {
      const [column, curve] = this.curves[m];
      const astray = astrayCurves[m];
      if (astray) astrayCount++;
      else if (plain) continue;
      const earned = earnings[column];
      const supported = clamp(
        vertex.values[column],
        curve.leastAt(earned - EXACT / 10),
        curve.mostAt(earned + EXACT / 10),
      );
      const want = clamp(supported, lower[column], upper[column]);
      const mover = this.linearise(column, curve, vertex, earned, want);
      mover.astray = astray;
      movers.push(mover);
      wanted.push(want);
    }
    for (let column = 0; !plain && column < program.columnCount; column++) {
      if (!vertex.basic[column] || program.curve[column]) continue;
      movers.push({ column, slope: 0, shortfall: 0, jump: 0, astray: false });
    }
    const moves = plain ? undefined : newtonStep(program, vertex.tight, movers);
    wanted.forEach((want: number, m: number): void => {
      const { column, astray } = movers[m];
      const value = vertex.values[column];
      const move = moves?.[m] ?? Number.NaN;
      if (!astray && !(Math.abs(move) > AT_BOUND / 10)) return;
      const inside = Number.isFinite(move) && vertex.basic[column] === 1;
      const target = Number.isFinite(move) ? this.trusted(column, value, want, value + move) : (value + want) / 2;
      const doubt = Math.max(Math.abs(want - value), Math.abs(target - value));
      this.lp.redraw(column, { target, doubt, keep: [value, want], inside });
    });
    return astrayCount;
  }

  /** A Newton step knows one segment of the curve, so it is followed only across those that the LP has pointed to. */
  private trusted(column: number, value: number, want: number, target: number): number {
    const curve = this.program.curve[column];
    if (!curve) return target;
    const first = curve.segmentAt(Math.min(value, want) - AT_BOUND);
    const last = curve.segmentAt(Math.max(value, want) + AT_BOUND) + 1;
    return clamp(target, curve.knots[first], curve.knots[last]);
  }

  /** A basic curve is linearised where it stands; any other where the duals would have it. */
  private linearise(column: number, curve: CostCurve, vertex: Vertex, earned: number, want: number): Mover {
    const value = vertex.values[column];
    const mover: Mover = { column, slope: Infinity, shortfall: 0, jump: 0, astray: false };
    let segment: number;
    if (vertex.basic[column]) {
      segment = curve.segmentAt(value + Math.sign(this.lp.basicMiddle(column) - value) * AT_BOUND * 0.1);
    } else {
      segment = curve.segmentAt(want);
      const inner =
        want > Math.max(curve.knots[segment], this.lp.box.lower[column]) && want < this.lp.box.upper[column];
      if (!inner || curve.slope(segment) === 0) return { ...mover, jump: want - value };
    }
    return { ...mover, slope: curve.slope(segment), shortfall: earned - curve.marginalOn(segment, value) };
  }
}
