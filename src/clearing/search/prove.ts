// The exact search. Each round solves the master problem, settles the selection that it proposes, and cuts that
// selection off. A cut that rests on a heuristic leaves its selection's welfare behind as a floor under the bound.
import type { Point } from '../../solver/convex.js';
import { solveMilp } from '../../solver/milp.js';
import { EAGER } from '../../solver/program.js';
import { ON, type Selection } from '../model/model.js';
import { type Outcome, settle, type Workspace } from '../settle/settle.js';
import type { Lagrangian } from './bound.js';
import { type Cut, cutOf, cutsForLosses } from './cuts.js';
import { refsOf, repair } from './dive.js';
import { type Knowledge, Master } from './master.js';
import type { Standing } from './standing.js';
import { marginalsAround } from './tangents.js';

/** Rounds in a row that neither find a better solution nor lower the bound, before the search changes course. */
const PATIENCE = 25;
const NODES_PER_ROUND = 20_000;

export class Prover {
  private readonly knowledge: Knowledge;
  /** The most welfare that a selection cut off without proof might have. */
  private unprovenEur = -Infinity;
  private idleRounds = 0;
  /** Set once exact cuts have stalled. From then on, cuts name orders only, and the bound stays where it is. */
  private hasty = false;
  private nodes = NODES_PER_ROUND;

  constructor(
    private readonly workspace: Workspace,
    private readonly standing: Standing,
    root: Lagrangian,
  ) {
    const { model, convex } = workspace;
    const isFlowBased = (row: number): boolean => model.program.lazyGroup[row] > 0;
    const needsRow = (row: number): boolean =>
      model.program.lazyGroup[row] === EAGER || !isFlowBased(row) || convex.holds(row);
    this.knowledge = { root, marginals: new Map(), cuts: [], directions: new Set(), needsRow };
    model.program.curve.forEach((curve, column: number): void => {
      if (curve)
        this.knowledge.marginals.set(column, new Set(marginalsAround(curve, root.earnings[column], 1.4, Infinity)));
    });
  }

  /** Returns whether it was proven that no selection is feasible. */
  run(): boolean {
    const { standing } = this;
    let feasible = false;
    while (!standing.closed) {
      const [welfareEur, boundEur] = [standing.welfareEur, standing.boundEur];
      const selections = this.propose();
      if (!selections) return !feasible && !this.hasty;
      for (const selection of selections) if (!standing.closed) feasible = this.examine(selection) || feasible;
      const progress = standing.welfareEur > welfareEur || standing.boundEur < boundEur - 1e-3;
      this.idleRounds = progress ? 0 : this.idleRounds + 1;
      if (this.idleRounds < (standing.best ? PATIENCE : 8 * PATIENCE)) continue;
      if (this.hasty) break;
      this.hasty = true;
      this.idleRounds = 0;
      this.unprovenEur = standing.boundEur;
      standing.observer.record({ kind: 'heuristic', detail: 'Exact cuts have stalled; the bound stays where it is' });
    }
    return false;
  }

  /** Undefined when no selection is left that could beat the best one. */
  private propose(): Selection[] | undefined {
    const { standing, knowledge } = this;
    const { solver, model } = this.workspace;
    const worthEur = standing.welfareEur + Math.max(standing.gapEur / 2, 1e-4);
    const master = new Master(model, knowledge, knowledge.root.boundEur - standing.welfareEur + 1e-3);
    const prove = (objective: number, source?: string): void =>
      standing.prove(Math.max(master.offsetEur - objective, this.unprovenEur), source);
    const limits = { absoluteGap: standing.gapEur / 4, mostNodes: this.nodes, cutoff: master.offsetEur - worthEur };
    if (!standing.best) limits.absoluteGap = Math.min(limits.absoluteGap, 1000);
    standing.observer.count('master-problem');
    const answer = solveMilp(solver, master.program, master.integers, limits, prove);
    const exhausted = answer.finished && answer.bound >= limits.cutoff;
    prove(
      answer.bound,
      `Master problem with ${master.integers.length} open decisions and ${knowledge.cuts.length} cuts`,
    );
    if (!answer.finished) this.nodes *= 4;
    return exhausted ? undefined : answer.solutions.slice(0, 3).map((values): Selection => master.selectionOf(values));
  }

  /** Returns whether the selection was feasible. */
  private examine(selection: Selection): boolean {
    const { standing, knowledge } = this;
    const { model } = this.workspace;
    const outcome = settle(this.workspace, selection);
    const { relaxed, candidate } = outcome;
    if (relaxed) this.learn(relaxed);
    const accepted = !!candidate && outcome.valid && standing.offer(candidate, 'the master problem');
    const guessed = outcome.guessed.filter((index: number): boolean => !knowledge.directions.has(index));
    for (const index of guessed) knowledge.directions.add(index);
    if (guessed.length > 0) return !!relaxed;

    const ceilingEur = relaxed ? model.offsetEur - model.program.objective(relaxed.values) : -Infinity;
    const settled = accepted || (!!candidate && candidate.prices.losses.length > 0);
    if (!(settled && outcome.proven)) this.unprovenEur = Math.max(this.unprovenEur, ceilingEur);
    for (const cut of this.cutsFor(selection, outcome)) {
      knowledge.cuts.push(cut);
      const losers = candidate?.prices.losses.map(({ unit }): number => unit) ?? [];
      const reason =
        losers.length > 0 ? 'an order loses money' : accepted ? 'it has been valued' : 'it has no valid solution';
      const detail = `${cut.length} decisions may not all stay as they are: ${reason}`;
      standing.observer.record({
        kind: 'cut',
        detail,
        ...(losers.length > 0 ? { orders: refsOf(model, losers) } : {}),
      });
    }
    const promising = candidate && !outcome.valid && standing.gains(ceilingEur);
    if (promising && selection.includes(ON))
      repair(this.workspace, standing, selection.slice(), 'repairing a selection');
    return !!relaxed;
  }

  private cutsFor(selection: Selection, { candidate, restricted }: Outcome): Cut[] {
    const { model } = this.workspace;
    const exact = candidate && !restricted && candidate.prices.losses.length > 0;
    const cuts = exact ? cutsForLosses(model, candidate) : [cutOf(selection)];
    if (!this.hasty || !candidate) return cuts;
    return cuts.map((cut: Cut): Cut => cut.filter(([index]): boolean => index < model.units.length));
  }

  /** With the tangents at a selection's own prices, the master problem values that selection exactly. */
  private learn({ duals }: Point): void {
    const { program } = this.workspace.model;
    const earnings = program.earnings(duals);
    for (const [column, marginals] of this.knowledge.marginals) {
      const curve = program.curve[column];
      if (curve) for (const marginal of marginalsAround(curve, earnings[column], 1, 1)) marginals.add(marginal);
    }
  }
}
