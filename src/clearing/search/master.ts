// The master problem: the welfare program as a MILP, with curves seen from below and the cuts found so far.
// Its objective is the regret against the relaxation's bound, so its numbers are small. Any selection that beats
// the best one has less regret than that one, which fixes most decisions and trims every curve.
import type { CostCurve } from '../../solver/cost-curve.js';
import { type Bound, type Box, clamp, type Entry, Program, setBounds } from '../../solver/program.js';
import { type AuctionModel, OFF, ON, type Selection, scaled, UNDECIDED } from '../model/model.js';
import { undecided } from '../model/selection.js';
import type { Lagrangian } from './bound.js';
import type { Cut } from './cuts.js';
import { affordable, envelopeOf } from './tangents.js';

export interface Knowledge {
  root: Lagrangian;
  /** By curve column. */
  marginals: Map<number, Set<number>>;
  cuts: Cut[];
  /** The direction decisions that have mattered so far. Leaving out the others, or any row, only relaxes the problem. */
  directions: Set<number>;
  needsRow(row: number): boolean;
}

/** 1 when a decision takes a branch and 0 otherwise: constant + Σ entries. */
interface Literal {
  constant: number;
  entries: Entry[];
}

export class Master {
  readonly program = new Program();
  readonly integers: number[] = [];
  /** Welfare = offsetEur − the objective. */
  offsetEur: number;
  private readonly box: Box;
  /** Each column of the welfare program as constant + Σ entries. */
  private readonly images: Literal[] = [];
  private readonly literals = new Map<number, Literal[]>();
  private readonly fixed: Selection;

  constructor(
    private readonly model: AuctionModel,
    private readonly knowledge: Knowledge,
    private readonly budgetEur: number,
  ) {
    this.offsetEur = knowledge.root.boundEur;
    this.box = model.program.box();
    this.fixed = this.fixByRegret();
    for (let column = 0; column < model.program.columnCount; column++) this.images.push(this.addImage(column));
    this.addRows();
    for (const index of model.decisions.keys()) this.addDecision(index);
    for (const cut of knowledge.cuts) this.addCut(cut);
    this.addTwinOrder();
  }

  selectionOf(values: Float64Array): Selection {
    const selection = undecided(this.model);
    for (const [index, literals] of this.literals) {
      const truths = literals.map(({ constant, entries }: Literal): number =>
        entries.reduce((sum: number, [column, value]: Entry): number => sum + value * values[column], constant),
      );
      selection[index] = truths.indexOf(Math.max(...truths));
    }
    return selection;
  }

  private fixByRegret(): Selection {
    const { model, box } = this;
    const { earnings } = this.knowledge.root;
    const fixed = undecided(model);
    const base = model.program.box();
    const least = (column: number, lower: number, upper: number): number => {
      const loss = model.program.cost[column] - earnings[column];
      return loss === 0 ? 0 : loss * (loss > 0 ? lower : upper);
    };
    // A branch that lifts a row's bounds has made the row redundant, so the row's own bounds still hold.
    const regret = (bounds: Bound[]): number =>
      bounds.reduce((sum: number, { column, lower, upper }: Bound): number => {
        const [from, to] = [base.lower[column], base.upper[column]];
        return sum + least(column, Math.max(lower, from), Math.min(upper, to)) - least(column, from, to);
      }, 0);
    for (let unit = 0; unit < model.units.length; unit++) {
      const { branches } = model.decisions[unit];
      if (regret(branches[OFF]) > this.budgetEur) fixed[unit] = ON;
      else if (regret(branches[ON]) > this.budgetEur) fixed[unit] = OFF;
      if (fixed[unit] !== UNDECIDED)
        setBounds(
          box,
          branches[fixed[unit]].filter(({ column }) => model.program.rowOfSlack[column] < 0),
        );
    }
    return fixed;
  }

  private addImage(column: number): Literal {
    const { program } = this.model;
    const { earnings, best } = this.knowledge.root;
    if (program.rowOfSlack[column] >= 0) return { constant: 0, entries: [] };
    const curve = program.curve[column];
    if (curve) return this.addCurve(column, curve);
    const [lower, upper] = [this.box.lower[column], this.box.upper[column]];
    const cost = program.cost[column] - earnings[column];
    this.offsetEur += cost * best[column];
    if (lower < upper) return { constant: 0, entries: [[this.program.addColumn({ lower, upper, cost }), 1]] };
    this.offsetEur -= cost * lower;
    return { constant: lower, entries: [] };
  }

  /** Pieces are measured from the relaxation's own value, where the envelope touches the curve and regret is 0. */
  private addCurve(column: number, curve: CostCurve): Literal {
    const { root, marginals } = this.knowledge;
    const [lower, upper] = affordable(curve, root.earnings[column], this.budgetEur);
    const entries: Entry[] = [];
    const origin = root.best[column];
    for (const { from, to, marginal } of envelopeOf(curve, marginals.get(column) ?? [], lower, upper)) {
      const pivot = clamp(origin, from, to);
      const cost = marginal - root.earnings[column];
      entries.push([this.program.addColumn({ lower: from - pivot, upper: to - pivot, cost }), 1]);
    }
    return { constant: origin, entries };
  }

  private image(entries: readonly Entry[]): Literal {
    const sum: Literal = { constant: 0, entries: [] };
    for (const [column, value] of entries) {
      sum.constant += value * this.images[column].constant;
      for (const [own, factor] of this.images[column].entries) sum.entries.push([own, factor * value]);
    }
    return sum;
  }

  private require(parts: Literal[], lower: number, upper: number): void {
    const constant = parts.reduce((sum: number, part: Literal): number => sum + part.constant, 0);
    const entries = parts.flatMap((part: Literal): Entry[] => part.entries);
    if (entries.length === 0 && constant >= lower - 1e-7 && constant <= upper + 1e-7) return;
    this.program.addRow(entries, lower - constant, upper - constant);
  }

  private addRows(): void {
    const { program } = this.model;
    const { root, needsRow } = this.knowledge;
    for (let row = 0; row < program.rowCount; row++) {
      const slack = program.slack[row];
      const [lower, upper] = [this.box.lower[slack], this.box.upper[slack]];
      if (!needsRow(row) || (lower === -Infinity && upper === Infinity)) continue;
      const activity = this.image(program.entries(row));
      this.require([activity], lower, upper);
      // A slack's regret is its dual times its distance from the bound.
      if (lower === upper) continue;
      this.offsetEur -= root.duals[row] * (activity.constant - root.best[slack]);
      for (const [column, value] of activity.entries) this.program.cost[column] += root.duals[row] * value;
    }
    // A MILP needs a row.
    this.program.addRow([], 0, 0);
  }

  private binary(): Literal {
    const column = this.program.addColumn({ lower: 0, upper: 1 });
    this.integers.push(column);
    return { constant: 0, entries: [[column, 1]] };
  }

  private addDecision(index: number): void {
    const { kind, branches } = this.model.decisions[index];
    if (kind === 'order') this.addOrder(index);
    else if (kind === 'stable-flow') this.addStableFlow(index, branches);
    else if (this.knowledge.directions.has(index)) {
      const forward = this.binary();
      const literals = [forward, not(forward)];
      this.literals.set(index, literals);
      branches.forEach(([{ column }]: Bound[], branch: number): void => {
        this.require(
          [this.images[column], times(literals[branch], this.box.upper[column])],
          -Infinity,
          this.box.upper[column],
        );
      });
    }
  }

  private addOrder(index: number): void {
    const { column, minRatio } = this.model.units[index];
    const ratio = this.images[column];
    let on: Literal = { constant: this.fixed[index], entries: [] };
    if (this.fixed[index] === UNDECIDED && minRatio === 1) {
      on = ratio;
      this.integers.push(ratio.entries[0][0]);
    } else if (this.fixed[index] === UNDECIDED) {
      on = this.binary();
      this.require([ratio, times(on, -1)], -Infinity, 0);
      this.require([ratio, times(on, -minRatio)], 0, Infinity);
    }
    this.literals.set(index, [not(on), on]);
  }

  private addStableFlow(index: number, [[idle], [up], [down]]: Bound[][]): void {
    const entries = this.model.program.entries(this.model.program.rowOfSlack[idle.column]);
    let [leastMw, mostMw] = [0, 0];
    for (const [column, value] of entries) {
      leastMw += Math.min(value * this.box.lower[column], value * this.box.upper[column]);
      mostMw += Math.max(value * this.box.lower[column], value * this.box.upper[column]);
    }
    const [rising, falling] = [this.binary(), this.binary()];
    const resting: Literal = { constant: 1, entries: scaled([...rising.entries, ...falling.entries], -1) };
    const flow = this.image(entries);
    this.require([resting], 0, 1);
    this.require([flow, times(resting, -idle.lower), times(rising, -up.lower), times(falling, -leastMw)], 0, Infinity);
    this.require(
      [flow, times(resting, -idle.lower), times(rising, -mostMw), times(falling, -down.upper)],
      -Infinity,
      0,
    );
    this.literals.set(index, [resting, rising, falling]);
  }

  private literal(index: number, branch: number): Literal {
    return this.literals.get(index)?.[branch] ?? { constant: 0, entries: [] };
  }

  private addCut(cut: Cut): void {
    this.require(
      cut.map(([index, branch]): Literal => not(this.literal(index, branch))),
      1,
      Infinity,
    );
  }

  /** Only the order that `orderTwins` makes: no later twin is accepted without, or in an earlier period than, the one before. */
  private addTwinOrder(): void {
    const rank = (units: number[], sign: number): Literal[] =>
      units.map((unit: number, k: number): Literal => times(this.literal(unit, ON), sign * (units.length - k)));
    for (const twins of this.model.twins) {
      for (let k = 1; k < twins.length; k++)
        this.require([...rank(twins[k - 1], 1), ...rank(twins[k], -1)], 0, Infinity);
    }
  }
}

function times({ constant, entries }: Literal, factor: number): Literal {
  return { constant: constant * factor, entries: scaled(entries, factor) };
}

function not({ constant, entries }: Literal): Literal {
  return { constant: 1 - constant, entries: scaled(entries, -1) };
}
