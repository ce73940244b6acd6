// The master problem in the hands of HiGHS's branch and cut, whose presolve and cutting planes make short work of many
// separate choices, such as stable flows and lossy lines' directions. A task frees as many hours as its budget holds,
// and fixes the others, and then all orders, as the incumbent has them. With all of them free, it also proves a bound;
// or, every other time, it bans the orders that keep losing, and so finds the best result without them.
import { AT_BOUND, type Point } from '../../solver/convex.js';
import type { Solver } from '../../solver/highs.js';
import { type MilpAnswer, type MilpLimits, solveMilp } from '../../solver/milp.js';
import { clamp } from '../../solver/program.js';
import { type Context, procedure } from '../../threads/procedure.js';
import { OFF, ON, type Selection, UNDECIDED } from '../model/model.js';
import { brokenNetworkDecisions, distances, isAccepted, nearestBranch } from '../model/selection.js';
import type { Leaves } from './leaves.js';
import { type Problem, sharedProblem } from './problem.js';
import { Random } from './random.js';
import { type Effort, type Shared, type Subsolver, type Task, task } from './subsolver.js';
import { type Domain, Space } from './tree/domain.js';
import { Formulation } from './tree/formulation.js';
import { IntegerProgram, type Knowledge } from './tree/integer-program.js';
import { addNoLossRows } from './tree/no-loss.js';
import type { RootDomain } from './tree/root-domain.js';

/** The curves and orders of the hours that one task frees; its first LP cannot be interrupted. */
const MOST_COLUMNS = 700;
/** A task may take this many times the usual work, as it cannot go on where the last one stopped. */
const STRETCH = 6;
/** Where the dive has found nothing, the network's decisions are hard to fit, and this method is the likeliest to. */
const PROMISE_OF_A_RESULT = 4;
const MOST_GAP_EUR = 1000;
const SELECTIONS_PER_TASK = 3;

type Aim = 'proof' | 'without-losers' | 'network';

export interface Subproblem extends Knowledge {
  domain: Domain;
  pricedRows: number[];
  rootPrices: Float64Array;
  near: Point;
  /** By column: whether it is held at its value in `near`. */
  held: Uint8Array | undefined;
  cutoffEur: number;
  /** How far from its optimum the MILP may stop. */
  gapEur: number;
  proves: boolean;
  work: number;
}

export interface Solved extends Effort {
  boundEur: number;
  finished: boolean;
  selections: Selection[];
}

export class BranchAndCut implements Subsolver {
  readonly name = 'branch-and-cut';
  private readonly directions: Set<number>;
  /** By hour: how many columns trade in it. */
  private readonly hours: number[] = [];
  private busy = false;
  private tasks = 0;
  private barrenTasks = 0;

  constructor(
    private readonly shared: Shared,
    private readonly root: RootDomain,
    private readonly leaves: Leaves,
  ) {
    const { problem, workspace } = shared;
    this.directions = new Set(brokenNetworkDecisions(workspace.model, shared.root.point.values));
    for (const { hour, curve } of problem.zonePeriods) {
      this.hours[hour] = (this.hours[hour] ?? 0) + (curve === undefined ? 0.2 : 1);
    }
    for (const { rows, schedules } of problem.units) {
      for (const own of [rows, ...schedules.map((schedule) => schedule.rows)]) {
        if (own.length > 0) this.hours[problem.zonePeriods[own[0]].hour] += own === rows ? 0.1 : 0.5;
      }
    }
  }

  promise(): number {
    return this.shared.state.incumbent ? 0.5 / (1 + this.barrenTasks) ** 2 : PROMISE_OF_A_RESULT;
  }

  nextTask(work: number, serial: number): Task | undefined {
    const { state, root, exhausted } = this.shared;
    const { incumbent } = state;
    const aim = this.busy || exhausted ? undefined : this.nextAim();
    if (!aim) return undefined;
    this.busy = true;
    const input: Subproblem = {
      ...this.scopeOf(aim, serial),
      rootPrices: root.point.duals,
      near: incumbent ? { values: incumbent.values, duals: incumbent.prices.duals } : root.point,
      cuts: this.leaves.cuts.slice(),
      directions: [...this.directions],
      cutoffEur: this.root.cutoffEur,
      gapEur: incumbent ? Math.min(state.gapEur / 4, MOST_GAP_EUR) : 1e15,
      proves: aim === 'proof',
      work: STRETCH * work,
    };
    return task(SOLVE_SUBPROBLEM, input, (solved) => this.merge(solved, aim));
  }

  private nextAim(): Aim | undefined {
    const { state, problem } = this.shared;
    if (this.hoursFrom(0).size === this.hours.length) {
      const banning = this.tasks++ % 2 === (state.incumbent ? 1 : 0);
      return banning && this.unwanted().length > 0 ? 'without-losers' : 'proof';
    }
    const networkChoices = this.directions.size > 0 || problem.decisions.some(({ kind }) => kind === 'stable-flow');
    return state.incumbent && networkChoices ? 'network' : undefined;
  }

  private scopeOf(aim: Aim, serial: number): Pick<Subproblem, 'domain' | 'pricedRows' | 'held'> {
    const { state, problem } = this.shared;
    const domain = this.root.domain();
    const { selection } = domain;
    if (aim === 'without-losers') {
      for (const unit of this.unwanted()) if (selection[unit] === UNDECIDED) selection[unit] = OFF;
    }
    if (aim === 'proof' || (aim === 'without-losers' && state.incumbent))
      return { domain, pricedRows: this.root.space.pricedRows, held: undefined };
    const freed = this.hoursFrom(new Random(serial).below(this.hours.length));
    const held = aim === 'network' ? heldColumns(problem, freed) : undefined;
    return { domain: { selection, windows: [] }, pricedRows: [], held };
  }

  /** Without an incumbent, all orders: the curves alone always have prices. */
  private unwanted(): number[] {
    const { state, problem } = this.shared;
    const { incumbent } = state;
    return incumbent
      ? [...this.leaves.losers].filter((unit) => incumbent.selection[unit] === OFF)
      : [...problem.units.keys()];
  }

  /** Hours after `first`, and then before it. */
  private hoursFrom(first: number): Set<number> {
    const freed = new Set<number>();
    const all = [...this.hours.keys()];
    let columns = 0;
    for (const hour of [...all.slice(first), ...all.slice(0, first).reverse()]) {
      columns += this.hours[hour];
      if (freed.size > 0 && columns > MOST_COLUMNS) break;
      freed.add(hour);
    }
    return freed;
  }

  private merge({ boundEur, finished, selections }: Solved, aim: Aim): void {
    const { state, problem } = this.shared;
    const [whole, proves] = [aim !== 'network', aim === 'proof'];
    const gapEur = state.boundEur - state.welfareEur;
    this.busy = false;
    if (proves)
      state.prove(Math.max(boundEur, this.leaves.unprovenEur), `Branch and cut, with ${this.leaves.cuts.length} cuts`);
    this.shared.exhausted ||= proves && finished && selections.length === 0;
    const isNew = (selection: Selection): boolean => brokenBy(problem, selection, state.incumbent?.values);
    for (const selection of whole ? selections : selections.filter(isNew)) {
      for (const index of state.closed ? [] : this.leaves.judge(selection, 'branch and cut', whole))
        this.directions.add(index);
    }
    const earned = state.boundEur - state.welfareEur < gapEur;
    this.barrenTasks = earned ? 0 : this.barrenTasks + (proves && finished ? 0 : 1);
  }
}

/** Whether a solution lies outside some branch of a selection. */
function brokenBy({ decisions }: Problem, selection: Selection, values: Float64Array | undefined): boolean {
  return selection.some(
    (branch, index) => branch !== UNDECIDED && (!values || distances(decisions[index], values)[branch] > AT_BOUND),
  );
}

/** Orders are all held: without prices, they would be switched on at a loss. */
function heldColumns({ program, zonePeriods, units }: Problem, freed: Set<number>): Uint8Array {
  const held = new Uint8Array(program.columnCount);
  for (const { column } of units) held[column] = 1;
  zonePeriods.forEach(({ hour }, row) => {
    if (!freed.has(hour)) for (const [column] of program.entries(row)) held[column] = 1;
  });
  return held;
}

export function solveSubproblem(context: Context, input: Subproblem): Solved {
  const { solver } = context;
  const before = solver.work;
  const { near, held, cutoffEur } = input;
  const problem = sharedProblem(context);
  const space = new Space(problem, input.pricedRows, input.rootPrices);
  const domain = { ...input.domain, selection: held ? heldSelection(problem, input, held) : input.domain.selection };
  const box = space.boxOf(domain);
  held?.forEach((isHeld, column) => {
    if (isHeld)
      box.lower[column] = box.upper[column] = clamp(near.values[column], box.lower[column], box.upper[column]);
  });
  const formulation = new Formulation(space, domain, near.duals, box);
  addNoLossRows(formulation);
  const milp = new IntegerProgram(formulation, near, input);
  const cutoff = milp.offsetEur - cutoffEur;
  solver.charge(problem.program.rowValues.length / 4);
  const limits = { absoluteGap: input.gapEur, mostWork: input.work, cutoff, proves: input.proves };
  const { bound, finished, solutions } = solveOrPass(solver, milp, limits);
  const better = solutions.filter((values) => milp.program.objective(values) < cutoff);
  const selections = better.slice(0, held ? 1 : SELECTIONS_PER_TASK).map((values) => milp.selectionOf(values));
  const boundEur = bound >= cutoff ? cutoffEur : milp.offsetEur - bound;
  return {
    boundEur,
    finished: finished && (bound >= cutoff || better.length > 0),
    selections,
    work: solver.work - before,
  };
}

/** A MILP that HiGHS cannot solve proves nothing, and the other subsolvers go on. */
function solveOrPass(solver: Solver, { program, integers }: IntegerProgram, limits: MilpLimits): MilpAnswer {
  try {
    return solveMilp(solver, program, integers, limits);
  } catch (error) {
    if (!solver.survives(error)) throw error;
    return { bound: -Infinity, solutions: [], finished: false };
  }
}

/** A decision any of whose volumes are held is taken as it stands. */
function heldSelection(
  { program, decisions, units }: Problem,
  { domain, near }: Subproblem,
  held: Uint8Array,
): Selection {
  const isHeld = (column: number): boolean =>
    program.rowOfSlack[column] < 0
      ? held[column] === 1
      : program.entries(program.rowOfSlack[column]).every(([own]) => held[own]);
  return domain.selection.map((branch, index) => {
    const columns = decisions[index].branches.flat().map(({ column }) => column);
    if (branch !== UNDECIDED || !columns.some(isHeld)) return branch;
    if (index < units.length) return isAccepted(near.values[units[index].column]) ? ON : OFF;
    return nearestBranch(decisions[index], near.values);
  });
}

const SOLVE_SUBPROBLEM = procedure(import.meta.url, solveSubproblem);
