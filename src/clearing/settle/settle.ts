// From a selection to a valid solution with its prices, or to the reason why there is none.
import type { ConvexModel, Point } from '../../solver/convex.js';
import { type Solver, SolverFailure } from '../../solver/highs.js';
import type { Lexicographic, Term } from '../../solver/lexicographic.js';
import { type Box, copyBox, setBounds } from '../../solver/program.js';
import { type Tally, tally } from '../journal.js';
import { forcingLimits } from '../model/forcing.js';
import { type AuctionModel, type PriceTaker, type Selection, UNDECIDED, type Unit } from '../model/model.js';
import { boxOf, brokenNetworkDecisions, distances, nearestBranch, orderTwins } from '../model/selection.js';
import { findPrices, type Loss, type Prices } from '../pricing/prices.js';
import { askedEur, columnsOf } from '../pricing/surplus.js';
import { optimalFace } from '../ties/face.js';
import { isCurtailed, runStages } from '../ties/restricted.js';
import { Withdrawals } from './coarse.js';
import { curtailmentFloors, LocalBars } from './curtailment.js';
import { Guards, reroute } from './intuitive.js';

export interface Workspace {
  solver: Solver;
  model: AuctionModel;
  /** The welfare program, warm from whatever was solved last. */
  convex: ConvexModel;
}

export interface Candidate {
  selection: Selection;
  /** The selection's bounds, and those that the rules added. */
  box: Box;
  values: Float64Array;
  prices: Prices;
  welfareEur: number;
  counts: Tally;
}

export type Verdict = 'valid' | 'infeasible' | 'losing' | 'idle-line' | 'unsettled';

export interface Outcome {
  /** The optimum of the selection before any rule restricted it. Absent when the selection is infeasible. */
  relaxed?: Point;
  /** Present when prices were found, valid or not. */
  candidate?: Candidate;
  verdict: Verdict;
  /** Whether anything but the selection's bounds shaped the solution. */
  restricted: boolean;
  /** Whether a better valid solution with this selection is ruled out. */
  proven: boolean;
  /** No valid solution with the selection as given has more welfare. −Infinity when it has none. */
  ceilingEur: number;
  /** Network decisions that the selection left open and that had to be guessed. */
  guessed: number[];
}

const MOST_REPAIRS = 80;
const MOST_FLOOR_ROUNDS = 4;
const MOST_CREDITS = 4;

/** Every order must be decided. A direction only says which way to go if the line would flow both ways. */
export function settle(workspace: Workspace, selection: Selection): Outcome {
  const settlement = new Settlement(workspace, selection.slice());
  try {
    const outcome = settlement.run();
    const { candidate, verdict, proven, guessed } = outcome;
    if (!proven || guessed.length > 0 || !candidate || verdict === 'idle-line') return outcome;
    return { ...outcome, ceilingEur: verdict === 'valid' ? candidate.welfareEur : -Infinity };
  } catch (error) {
    // Without the relaxed optimum, nothing bounds what the selection was worth, and the search cannot go on past it.
    const { relaxed, guessed, ceilingEur } = settlement.outcome;
    if (!(error instanceof SolverFailure) || workspace.solver.crashed || !relaxed) throw error;
    workspace.solver.watcher.secondRoute(`${error.message}; going on with another selection`);
    return { relaxed, guessed, ceilingEur, verdict: 'unsettled', restricted: true, proven: false };
  }
}

class Settlement {
  private readonly counts: Tally = new Map();
  readonly outcome: Outcome = {
    verdict: 'unsettled',
    restricted: false,
    proven: true,
    ceilingEur: -Infinity,
    guessed: [],
  };
  private readonly base: Box;
  private readonly guards: Guards;
  private readonly withdrawals: Withdrawals;
  private readonly bars = new LocalBars();
  private barring = true;
  /** Floors are costly to find and depend on the guards, so the guards are settled first. */
  private flooring: boolean;

  constructor(
    private readonly workspace: Workspace,
    private readonly selection: Selection,
  ) {
    const { model } = workspace;
    tally(this.counts, 'identical-orders-by-hash', orderTwins(model, selection));
    const imposed = selection.map((branch, index): number =>
      model.decisions[index].kind === 'direction' ? UNDECIDED : branch,
    );
    this.base = boxOf(model, imposed);
    this.flooring = model.market.regions.every(({ mode }): boolean => mode !== 'intuitive');
    this.guards = new Guards(model);
    this.withdrawals = new Withdrawals(model);
  }

  run(): Outcome {
    const { solver, model } = this.workspace;
    const { outcome } = this;
    let credits = 0;
    for (let repair = 0; repair < MOST_REPAIRS; repair++) {
      const box = copyBox(this.base);
      this.guards.apply(box);
      this.withdrawals.apply(box);
      if (this.barring) this.bars.apply(box);
      const point = this.solveWithFloors(box);
      if (!point && this.barring && this.bars.size > 0 && forcingLimits(model).length > 0) this.barring = false;
      else if (!point) return { ...outcome, verdict: 'infeasible' };
      if (!point) continue;
      if (this.barring && this.bars.revise(model, point)) {
        this.restrict(false);
        continue;
      }
      const candidate = this.price(point, box);
      const { prices, values } = candidate;
      const unintuitive = reroute(solver, model, { values, duals: prices.duals }, box);
      if (unintuitive.size > 0) {
        this.restrict(false);
        this.guards.tighten(unintuitive);
      } else if (credits < MOST_CREDITS && this.guards.credit({ values, duals: prices.duals })) credits++;
      else if (!this.flooring && model.takers.some((taker): boolean => isCurtailed(taker, values))) {
        this.flooring = true;
        credits = MOST_CREDITS;
      } else if (prices.losses.length === 0 && this.withdrawals.revise(values, prices.published)) this.restrict(false);
      else {
        tally(this.counts, 'intuitive-guard', this.guards.periods.size);
        tally(this.counts, 'coarse-curve-withdrawn', this.withdrawals.size);
        tally(this.counts, 'local-export-barred', this.bars.size);
        outcome.candidate = candidate;
        outcome.verdict = prices.losses.length > 0 ? 'losing' : prices.idleLinesContent ? 'valid' : 'idle-line';
        if (prices.losses.length > 0 && prices.held.length > 0) this.restrict(false);
        return outcome;
      }
    }
    return outcome;
  }

  private restrict(proven: boolean): void {
    this.outcome.restricted = true;
    this.outcome.proven &&= proven;
  }

  /** Narrows `box` by the floors and network decisions that it takes. */
  private solveWithFloors(box: Box): Point | undefined {
    const { solver, model } = this.workspace;
    let point = this.solveOneWay(box);
    this.outcome.relaxed ??= point;
    // Floors move the solution, which can curtail another period.
    for (let round = 0; point && this.flooring && round < MOST_FLOOR_ROUNDS; round++) {
      const { values } = point;
      const floors = curtailmentFloors(solver, model, values, box);
      if (!floors) break;
      for (const [{ column }, mw] of floors.servedMw) box.lower[column] = Math.max(box.lower[column], mw);
      this.counts.set('curtailment-floor', floors.servedMw.size);
      this.restrict(true);
      point = this.solveOneWay(box, floors.witness);
      if (!point) this.restrict(false);
      const newlyCurtailed = (taker: PriceTaker): boolean =>
        !!point && isCurtailed(taker, point.values) && !isCurtailed(taker, values) && !floors.servedMw.has(taker);
      if (!model.takers.some(newlyCurtailed)) break;
    }
    return point;
  }

  /** Takes each network decision that the optimum leaves between branches: as a known solution has it, if any. */
  private solveOneWay(box: Box, witness?: Float64Array): Point | undefined {
    const { model, convex } = this.workspace;
    let point = convex.solve(box);
    while (point) {
      const { values } = point;
      if (this.outcome.ceilingEur === -Infinity)
        this.outcome.ceilingEur = model.offsetEur - model.program.objective(values);
      const broken = brokenNetworkDecisions(model, values);
      if (broken.length === 0) break;
      for (const index of broken) {
        const decision = model.decisions[index];
        let branch = this.selection[index];
        const fits = witness && branch !== UNDECIDED && distances(decision, witness)[branch] <= 1e-6;
        if (witness && !fits) branch = nearestBranch(decision, witness);
        if (branch === UNDECIDED) {
          branch = nearestBranch(decision, values);
          this.selection[index] = branch;
          this.outcome.guessed.push(index);
        }
        setBounds(box, decision.branches[branch]);
      }
      point = convex.solve(box);
    }
    return point;
  }

  private price(point: Point, box: Box): Candidate {
    const { solver, model } = this.workspace;
    let { values } = point;
    let prices = findPrices(solver, model, point, box, this.guards.periods);
    const helped = this.favourClassicOrders(point, box, prices.losses);
    if (helped) {
      values = helped;
      prices = findPrices(solver, model, { values, duals: point.duals }, box, this.guards.periods);
    }
    const welfareEur = model.offsetEur - model.program.objective(values);
    return { selection: this.selection, box, values: values.slice(), prices, welfareEur, counts: this.counts };
  }

  /** A classic order's income depends on how much of its steps at the money is taken, which welfare leaves open. */
  private favourClassicOrders(point: Point, box: Box, losses: Loss[]): Float64Array | undefined {
    const { solver, model } = this.workspace;
    const classic = [...new Set(losses.flatMap(({ entangled }: Loss): number[] => entangled))]
      .map((index: number): Unit => model.units[index])
      .filter((unit: Unit): boolean => unit.complex?.order.variableTerm !== undefined);
    if (classic.length === 0) return undefined;
    const face = optimalFace(model, point, box);
    const open = classic
      .map((unit: Unit): Term[] =>
        columnsOf(unit)
          .filter((column: number): boolean => face.upper[column] > face.lower[column])
          .map((column): Term => ({ column, linear: askedEur(model, unit, column) - model.program.cost[column] })),
      )
      .filter((terms: Term[]): boolean => terms.length > 0);
    if (open.length === 0) return undefined;
    const feasible = { program: model.program, box: face, values: point.values };
    const values = runStages(solver, model, feasible, (stages: Lexicographic): unknown => stages.minimise(open.flat()));
    // With several, their sum says nothing sure about each.
    if (open.length > 1) this.restrict(false);
    return values;
  }
}
