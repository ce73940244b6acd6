// One way through the rules that are not convex: solve, price and repair, until no repair applies.

import { type Box, copyBox, type Point } from '../../solver/program.js';
import { type Tally, tally } from '../journal.js';
import { forcingLimits } from '../model/forcing.js';
import type { Selection } from '../model/model.js';
import { explainSpreads } from '../pricing/directions.js';
import { isBalanced, standingOf } from '../pricing/national.js';
import { CLEARED_PRODUCTS } from '../products/products.js';
import type { Withholding } from '../products/withholding.js';
import { Guards, reroute } from './intuitive.js';
import { type Bars, LocalBars } from './local.js';
import { NationalVolumes } from './national/volumes.js';
import { Optimiser, type Optimum } from './optimum.js';
import { type Candidate, memoryOf, noiseEur, noteLosers, type Verdict, type Workspace, welfareOf } from './outcome.js';
import { type Priced, priceOptimum } from './priced.js';
import type { Tolls } from './tolls.js';

const MOST_REPAIRS = 80;

export interface Start {
  selection: Selection;
  box: Box;
  bars: Bars;
  tolls: Tolls;
  counts: Tally;
}

export class Settlement {
  verdict: Verdict = 'unsettled';
  candidate: Candidate | undefined;
  /** Whether the verdict holds for every optimum within the candidate's box, and all its prices. */
  conclusive = false;
  /** Set once every alternative to its bars has proved void, so that sharing cannot lift them. */
  barsForced = false;
  readonly optimiser: Optimiser;
  readonly bars: LocalBars;
  private readonly selection: Selection;
  private readonly guards: Guards;
  private readonly withholdings: Withholding[];
  private barring = true;
  /** Every exchange that has had a toll. */
  private readonly tolled: Set<number>;
  /** The optimum under bars on exports, before floors took their place. */
  private barredEur = -Infinity;

  constructor(
    private readonly workspace: Workspace,
    private readonly start: Start,
  ) {
    const { model } = workspace;
    this.selection = start.selection.slice();
    this.optimiser = new Optimiser(workspace, this.selection, start.tolls);
    this.bars = new LocalBars(model, start.bars);
    this.guards = new Guards(model);
    this.withholdings = CLEARED_PRODUCTS.flatMap((product) => product.withholding?.(model) ?? []);
    this.tolled = new Set(start.tolls.surcharges.keys());
  }

  get restricted(): boolean {
    return this.heuristic || !this.conclusive || this.bars.size + this.optimiser.floorCount > 0;
  }

  get estimable(): boolean {
    return (
      this.guards.size + this.withheld.length + this.bars.size === 0 && !this.optimiser.sharingCosts && !this.departs
    );
  }

  /** Whether a repair chose among several ways to meet the prices' conditions, and so perhaps not the best. */
  get heuristic(): boolean {
    const { candidate, barredEur } = this;
    const fell = candidate !== undefined && candidate.welfareEur < barredEur - noiseEur(barredEur);
    // What sharing costs depends on the bars, and which bars are needed on the sharing.
    const entangled = this.bars.size > 0 && this.optimiser.sharingCosts && !this.barsForced;
    return entangled || this.departs || this.tolled.size + this.guards.size + this.withheld.length > 0 || fell;
  }

  /** Whether some order does not answer to the equilibrium prices, so that no search among equilibria bounds it. */
  get departs(): boolean {
    return this.optimiser.departed;
  }

  /** Whether its box and bars alone leave no volumes. */
  get isVoid(): boolean {
    return this.verdict === 'infeasible' && this.conclusive && !this.heuristic && !this.optimiser.relaxed;
  }

  get hasTolls(): boolean {
    return this.tolled.size > 0;
  }

  /** A column from each place that a repair other than sharing has touched. */
  get touched(): number[] {
    return [...this.tolled, ...this.guards.columns, ...this.withheld, ...this.bars.columns];
  }

  private get withheld(): number[] {
    return this.withholdings.flatMap(({ columns }) => columns);
  }

  /** No repair starts once the solver's work has passed `deadline`. */
  run(deadline: number): void {
    const { solver } = this.workspace;
    for (let repair = 0; repair < MOST_REPAIRS && (repair === 0 || solver.work < deadline); repair++) {
      solver.watcher.checkpoint();
      if (this.step()) return;
    }
  }

  /** Returns whether there is a verdict. */
  private step(): boolean {
    const { solver, model } = this.workspace;
    const box = copyBox(this.start.box);
    this.guards.apply(box);
    for (const own of this.withholdings) own.apply(box);
    if (this.barring) this.bars.apply(box);
    const unshared = this.optimiser.solve(box);
    const optimum = unshared && this.shared(unshared, box);
    this.noteTolls();
    if (!optimum) return this.giveUp(unshared === undefined);
    if (this.barring && this.bars.revise(optimum.values)) return false;
    if (this.bars.isStrayed(optimum.values)) return this.giveUp(true);

    const capped = this.start.tolls.cap(optimum.box, optimum);
    const priced = priceOptimum(solver, model, optimum, optimum.box);
    const { values, prices } = priced;
    if (this.bars.replaceBinding(values, prices.duals, box)) {
      this.barredEur = Math.max(this.barredEur, welfareOf(model, values));
      return false;
    }
    const withholds = (departs: boolean): boolean =>
      this.withholdings.some((own) => own.departs === departs && own.revise(values, prices));
    if (withholds(true)) {
      this.optimiser.departed = true;
      return false;
    }
    // With losers, pricing stops short of the intuitive prices that the tolls have found.
    const losing = prices.losses.length > 0;
    if (!(losing && capped.size > 0) && this.makeIntuitive({ values, duals: prices.duals }, optimum)) return false;
    if (!losing && withholds(false)) return false;
    if (!losing && this.optimiser.reverseGuesses(prices.wanted)) return false;
    const balanced = model.national.every((hour) =>
      isBalanced(standingOf(model, hour, values, optimum.box), prices.published, hour.national.imbalanceEur),
    );
    if (balanced || losing) this.conclude(priced, optimum.box, capped.size);
    return true;
  }

  private shared(unshared: Optimum, box: Box): Optimum | undefined {
    const { workspace, optimiser } = this;
    if (workspace.model.national.length === 0) return optimiser.share(unshared);
    optimiser.departed = true;
    return new NationalVolumes(workspace, optimiser, this.start.tolls, box).settle(unshared.values);
  }

  private noteTolls(): void {
    for (const column of this.start.tolls.surcharges.keys()) this.tolled.add(column);
  }

  /** Bars on exports yield where the network forces an exchange. */
  private giveUp(conclusive: boolean): boolean {
    const { bars, start, workspace } = this;
    if (this.barring && bars.size > 0 && start.bars.size === 0 && forcingLimits(workspace.model).length > 0) {
      this.barring = false;
      return false;
    }
    this.noteMissed();
    this.verdict = 'infeasible';
    this.conclusive = conclusive && this.barredEur === -Infinity;
    return true;
  }

  private noteMissed(): void {
    const { workspace, withheld } = this;
    if (withheld.length === 0) return;
    const box = workspace.model.program.box();
    for (const own of this.withholdings) own.apply(box);
    const memory = memoryOf(workspace);
    memory.missed ??= new Map();
    for (const column of withheld)
      memory.missed.set(column, { column, lower: box.lower[column], upper: box.upper[column] });
  }

  /** Takes the next step in each period that is not intuitive at these prices. Returns whether there was any. */
  private makeIntuitive(priced: Point, optimum: Optimum): boolean {
    const { solver, model } = this.workspace;
    const { tolls } = this.start;
    const periods = reroute(solver, model, priced, optimum.box);
    for (const { at } of explainSpreads(model, priced).unexplained) periods.set(at, periods.get(at) ?? []);
    if (periods.size === 0) return false;
    const untolled = [...periods.keys()].filter((at) => !tolls.isTolled(at));
    for (const at of periods.keys()) if (!untolled.includes(at)) tolls.lift(at);
    const tolled = tolls.revise(priced, false);
    this.noteTolls();
    for (const [at, adverse] of periods) {
      if (tolled.has(at)) continue;
      tolls.lift(at);
      this.guards.tighten(at, adverse);
    }
    return true;
  }

  private conclude({ values, prices, conclusive }: Priced, box: Box, cappedPeriods: number): void {
    const counts = new Map(this.start.counts);
    tally(counts, 'intuitive-cap', cappedPeriods);
    tally(counts, 'intuitive-guard', this.guards.size);
    tally(counts, 'curtailment-floor', this.optimiser.floorCount);
    for (const { name, size } of this.withholdings) tally(counts, name, size);
    tally(counts, 'local-export-barred', this.bars.size);
    const welfareEur = welfareOf(this.workspace.model, values);
    this.candidate = { selection: this.selection, box, values, prices, welfareEur, counts };
    noteLosers(
      this.workspace,
      prices.losses.map(({ unit }) => unit),
    );
    this.verdict = prices.losses.length > 0 ? 'losing' : prices.idleLinesContent ? 'valid' : 'idle-line';
    this.conclusive = this.verdict === 'valid' || (this.verdict === 'losing' && conclusive);
  }
}
