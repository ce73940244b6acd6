// From a selection to its best valid solution, or to the reason why there is none. Repairs come first (`settlement.ts`).
// Where they prove nothing, branching goes on for as long as its budget lasts: on the bars of `local` zones, and on
// complementarity (`equilibrium/`).

import { type Box, copyBox } from '../../solver/program.js';
import { type Tally, tally } from '../journal.js';
import { lagrangian } from '../model/lagrangian.js';
import { type Selection, UNDECIDED } from '../model/model.js';
import { boxOf, orderTwins } from '../model/selection.js';
import { optimalFace } from '../ties/face.js';
import { branchOnComplementarity, type Equilibrium } from './equilibrium/branching.js';
import { type Repaired, searchEquilibria } from './equilibrium/decomposition.js';
import { Parts } from './equilibrium/parts.js';
import { holdExchanges, restrictTo } from './equilibrium/restrictions.js';
import {
  type Candidate,
  type Memory,
  memoryOf,
  noiseEur,
  type Outcome,
  remember,
  type Workspace,
  welfareOf,
} from './outcome.js';
import { Settlement, type Start } from './settlement.js';
import { FINE, Tolls } from './tolls.js';

export type { Candidate, Outcome, Verdict, Workspace } from './outcome.js';

/** The work that branching may take for one selection. */
export const BRANCHING_WORK = 300_000;
/** The same, for the first that the repairs give no prices, while no selection has had a valid solution. */
const RESCUE_WORK = 2_000_000;
/** Branching on complementarity has to build a price program first, at this much for a column or a coefficient. */
export const SETUP_WORK_PER_ELEMENT = 10;

/**
 * Every order must be decided. A direction only says which way to go if the line would flow both ways.
 * A caller that needs no proof passes a `branchingWork` of 0.
 */
export function settle(workspace: Workspace, selection: Selection, branchingWork: number = BRANCHING_WORK): Outcome {
  return new Valuation(workspace, selection.slice()).run(branchingWork);
}

class Valuation {
  private readonly memory: Memory;
  private readonly box: Box;
  private readonly counts: Tally = new Map();
  /** The best valid solution so far. */
  private best: Settlement | undefined;
  private culprits: number[] | undefined;
  private deadline = Infinity;

  constructor(
    private readonly workspace: Workspace,
    private readonly selection: Selection,
  ) {
    const { model } = workspace;
    this.memory = memoryOf(workspace);
    tally(this.counts, 'identical-orders-by-hash', orderTwins(model, selection));
    const imposed = selection.map((branch, index) =>
      model.decisions[index].kind === 'direction' ? UNDECIDED : branch,
    );
    this.box = boxOf(model, imposed);
  }

  run(branchingWork: number): Outcome {
    const { solver } = this.workspace;
    const first = this.repair();
    const { relaxed, guessed } = first.optimiser;
    const relaxedEur = this.relaxedEur(first);
    const stuck = !first.candidate && this.memory.bestEur === -Infinity && !this.memory.rescued;
    this.memory.rescued ||= stuck;
    this.deadline = solver.work + Math.max(stuck ? RESCUE_WORK : 0, branchingWork);
    const ceilingEur = this.surviving(() => this.branch(first, relaxedEur)) ?? relaxedEur;
    const { candidate, verdict } = this.best ?? first;
    const branched = (this.best ?? first) !== first;
    const reachedEur = verdict === 'valid' && candidate ? candidate.welfareEur : -Infinity;
    const proven = ceilingEur <= reachedEur + noiseEur(reachedEur);
    return {
      ...(relaxed ? { relaxed } : {}),
      ...(candidate ? { candidate } : {}),
      ...(this.culprits ? { culprits: this.culprits } : {}),
      verdict,
      restricted: branched || first.restricted,
      estimable: !branched && first.estimable,
      proven,
      ceilingEur: proven ? reachedEur : ceilingEur,
      guessed,
    };
  }

  private repair(): Settlement {
    const { memory, workspace } = this;
    const { solver, model } = workspace;
    const tolls = memory.tolls ?? new Tolls(model);
    tolls.restart();
    const before = solver.work;
    const first = this.attempt({ tolls });
    memory.duals = first.optimiser.relaxed?.duals ?? memory.duals;
    remember(memory, tolls, solver.work - before);
    return first;
  }

  private attempt(given: Partial<Start>): Settlement {
    const { workspace, selection, box, counts, memory } = this;
    const tolls = given.tolls ?? new Tolls(workspace.model);
    const settlement = new Settlement(workspace, { selection, box, counts, bars: new Map(), ...given, tolls });
    try {
      settlement.run(this.deadline);
    } catch (error) {
      // Without an optimum nothing bounds what the selection was worth, and the search cannot go on past it.
      if (!settlement.optimiser.relaxed && !tolls.active) throw error;
      this.absorb(error);
    }
    const welfareEur = settlement.verdict === 'valid' ? settlement.candidate?.welfareEur : undefined;
    const bestEur = this.best?.candidate?.welfareEur ?? -Infinity;
    if (welfareEur !== undefined && welfareEur > bestEur + noiseEur(bestEur)) {
      this.best = settlement;
      memory.bestEur = Math.max(memory.bestEur, welfareEur);
    }
    return settlement;
  }

  /** Undefined when the solver fails on the way. */
  private surviving(task: () => number): number | undefined {
    try {
      return task();
    } catch (error) {
      this.absorb(error);
      return undefined;
    }
  }

  private absorb(error: unknown): void {
    const { solver } = this.workspace;
    if (!solver.survives(error)) throw error;
    solver.watcher.secondRoute(`${error.message}; going on with another selection`);
  }

  /** What the selection's bounds alone allow. */
  private relaxedEur({ optimiser, heuristic }: Settlement): number {
    const { model } = this.workspace;
    if (optimiser.relaxed) return welfareOf(model, optimiser.relaxed.values);
    const { duals } = this.memory;
    return heuristic ? (duals ? lagrangian(model, this.box, duals).boundEur : Infinity) : -Infinity;
  }

  private get cutoffEur(): number {
    return (
      this.memory.bestEur + Math.max(noiseEur(this.memory.bestEur), this.workspace.model.market.options.gapEur / 4)
    );
  }

  private canSpend(work: number): boolean {
    return this.workspace.solver.work + work < this.deadline;
  }

  private get canBranchOnPrices(): boolean {
    const { program } = this.workspace.model;
    return this.canSpend(SETUP_WORK_PER_ELEMENT * (program.columnCount + program.rowValues.length));
  }

  /** Returns the ceiling. */
  private branch(first: Settlement, relaxedEur: number): number {
    const touched: number[] = [];
    let [ceilingEur, heuristic, departed] = [-Infinity, false, false];
    const close = (settlement: Settlement, boundEur: number): void => {
      const { alternatives } = settlement.bars;
      let voids = 0;
      for (const bars of alternatives.toReversed()) {
        const other = boundEur > this.cutoffEur && this.canBranchOnPrices ? this.attempt({ bars }) : undefined;
        if (other) close(other, this.relaxedEur(other));
        else ceilingEur = Math.max(ceilingEur, boundEur);
        if (other?.isVoid) voids++;
      }
      settlement.barsForced = voids === settlement.bars.size;
      ceilingEur = Math.max(ceilingEur, this.ceilingOf(settlement, boundEur));
      heuristic ||= settlement.heuristic;
      departed ||= settlement.departs;
      for (const column of settlement.touched) touched.push(column);
    };
    close(first, relaxedEur);
    if (!heuristic || departed || ceilingEur <= this.cutoffEur || !this.canBranchOnPrices) return ceilingEur;
    if (first.hasTolls && first.candidate) this.attempt({ tolls: new Tolls(this.workspace.model, FINE) });
    const repaired = this.repairedBy(first, touched);
    const found = (equilibrium: Equilibrium): boolean => this.settleAt(repaired, equilibrium);
    const quest = { deadline: this.deadline, cutoffEur: () => this.cutoffEur, found };
    const searchedEur = searchEquilibria(this.workspace, repaired, quest);
    if (repaired.hopeless && !this.best) this.culprits = repaired.parts.decisionsOn(repaired.hopeless);
    return Math.min(ceilingEur, searchedEur);
  }

  /** A part that no repair has touched keeps its floors. Without a candidate they are unknown, and any part may be short. */
  private repairedBy({ candidate }: Settlement, columns: number[]): Repaired {
    const { model } = this.workspace;
    const parts = new Parts(model, this.box);
    const unreserved = model.takers.filter(({ column }) => this.box.lower[column] < this.box.upper[column]);
    const touched = candidate ? columns : [...columns, ...unreserved.map(({ column }) => column)];
    const repairable = parts.around(touched);
    const box = copyBox(this.box);
    for (const { column } of unreserved) {
      if (candidate && !repairable[column]) box.lower[column] = candidate.box.lower[column];
    }
    return { parts, touched, repairable, box, priced: candidate !== undefined };
  }

  /** The ceiling on the solutions that share a settlement's bars. */
  private ceilingOf(settlement: Settlement, boundEur: number): number {
    const { candidate, verdict, conclusive, heuristic, optimiser } = settlement;
    if (heuristic || optimiser.guessed.length > 0) return boundEur;
    if (!candidate) return conclusive ? -Infinity : boundEur;
    if (verdict === 'valid') return candidate.welfareEur;
    // A stable flow that is held idle would free the prices at its ends.
    const { decisions } = this.workspace.model;
    if (decisions.some(({ kind }, index) => kind === 'stable-flow' && this.selection[index] === UNDECIDED))
      return boundEur;
    if (conclusive) return -Infinity;
    const worthIt = candidate.welfareEur > this.cutoffEur && this.canBranchOnPrices;
    return worthIt ? Math.min(candidate.welfareEur, this.overAllPrices(candidate)) : candidate.welfareEur;
  }

  /** −Infinity when no optimum of the candidate's program has valid prices. */
  private overAllPrices(candidate: Candidate): number {
    const { model } = this.workspace;
    const { values, prices } = candidate;
    const box = copyBox(candidate.box);
    for (const { kind, branches } of model.decisions) {
      if (kind === 'direction') for (const [{ column }] of branches) box.upper[column] = this.box.upper[column];
    }
    const parts = new Parts(model, this.box);
    const focus = parts.around(candidate.prices.idleLinesContent ? parts.ofAcceptedOrders() : model.program.slack);
    const scope = { box, volumes: optimalFace(model, { values, duals: prices.duals }, candidate.box), focus };
    const quest = { deadline: this.deadline, cutoffEur: () => -Infinity, found: () => false };
    return branchOnComplementarity(this.workspace, scope, quest, values);
  }

  private settleAt({ box, repairable }: Repaired, equilibrium: Equilibrium): boolean {
    const { selection } = this;
    for (const anyConstraint of [false, true]) {
      this.attempt(restrictTo(this.workspace.model, { selection, box, repairable }, equilibrium, anyConstraint));
      if (equilibrium.welfareEur <= this.cutoffEur) return true;
    }
    // Sharing has led away from the equilibrium. Rather than have no result, it is left only the lines.
    if (this.memory.bestEur === -Infinity) {
      const start = restrictTo(this.workspace.model, { selection, box, repairable }, equilibrium, true);
      holdExchanges(this.workspace.model, start.box, repairable, equilibrium);
      this.attempt(start);
    }
    return true;
  }
}
