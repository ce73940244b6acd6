// The exact search. Each round solves the master problem, settles the selections that it proposes, and cuts them off.
// A cut that rests on a heuristic leaves its selection's welfare behind as a floor under the bound.
import type { Point } from '../../solver/convex.js';
import { solveMilp } from '../../solver/milp.js';
import type { Selection } from '../model/model.js';
import { type Outcome, settle, type Verdict, type Workspace } from '../settle/settle.js';
import type { Lagrangian } from './bound.js';
import { type Cut, cutOf, cutsForLosses } from './cuts.js';
import { type Knowledge, Master } from './master.js';
import { type Repairer, refsOf } from './repair.js';
import type { Standing } from './standing.js';
import { marginalsAround } from './tangents.js';

/** Progress is judged after this many rounds without a better solution. */
const ROUNDS_PER_REVIEW = 10;
/** The proof goes on while, at its present pace, it would end within this many rounds for each second of the limit. */
const ROUNDS_PER_SECOND = 10;
/** With no more open decisions than this, the proof always goes on: it cannot take more than 2^n rounds. */
const FEW_DECISIONS = 12;
const REVIEWS_WITHOUT_SOLUTION = 4;
/** Without any solution, the search ends once the rules have made this many feasible selections infeasible. */
const MOST_DEAD_ENDS = 6;
const FIRST_NODE_LIMIT = 20_000;
const SELECTIONS_PER_ROUND = 3;

const REASONS: Record<Verdict, string> = {
  valid: 'the selection has been valued',
  infeasible: 'no solution within the rules was found for the selection',
  losing: 'an order loses money',
  'idle-line': 'a lossy line is idle although its prices call for a flow',
  unsettled: 'the repairs to the selection did not settle',
};

export class Prover {
  private readonly knowledge: Knowledge;
  /** The most welfare that a selection cut off without proof might have. */
  private unprovenEur = -Infinity;
  /** Set once a proof is out of reach. From then on cuts name orders only, and the bound stays where it is. */
  private hasty = false;
  private nodeLimit = FIRST_NODE_LIMIT;
  private openDecisions = Infinity;
  private losingSelections = 0;
  private deadEnds = 0;
  private anyFeasible = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly standing: Standing,
    private readonly repairer: Repairer,
    root: Lagrangian,
  ) {
    const { model, convex } = workspace;
    const needsRow = (row: number): boolean => model.program.lazyGroup[row] <= 0 || convex.holds(row);
    this.knowledge = { root, marginals: new Map(), cuts: [], directions: new Set(), needsRow };
    model.program.curve.forEach((curve, column: number): void => {
      if (curve)
        this.knowledge.marginals.set(column, new Set(marginalsAround(curve, root.earnings[column], 1.4, Infinity)));
    });
  }

  run(): void {
    const { standing } = this;
    for (let reviews = 1; ; reviews++) {
      const [welfareEur, boundEur] = [standing.welfareEur, standing.boundEur];
      for (let round = 0; round < ROUNDS_PER_REVIEW; round++) {
        const selections = this.propose();
        for (const selection of selections ?? []) if (!standing.closed) this.examine(selection);
        standing.infeasible = !selections && !standing.best && !this.anyFeasible;
        if (!selections || standing.closed || (!standing.best && this.deadEnds >= MOST_DEAD_ENDS)) return;
      }
      if (standing.welfareEur > welfareEur || this.worthGoingOn(boundEur - standing.boundEur)) continue;
      if (this.hasty && (standing.best || reviews >= REVIEWS_WITHOUT_SOLUTION)) return;
      if (!this.hasty)
        standing.observer.record({ kind: 'heuristic', detail: 'A proof is out of reach; the bound stays' });
      this.hasty = true;
      this.unprovenEur = standing.boundEur;
    }
  }

  private worthGoingOn(boundFallEur: number): boolean {
    const { standing } = this;
    if (this.hasty || this.unprovenEur >= standing.boundEur) return false;
    const reviewsLeft = (standing.boundEur - standing.welfareEur) / boundFallEur;
    const { timeLimitSeconds } = this.workspace.model.market.options;
    return (
      this.openDecisions <= FEW_DECISIONS || reviewsLeft * ROUNDS_PER_REVIEW <= timeLimitSeconds * ROUNDS_PER_SECOND
    );
  }

  /** Undefined when no selection is left that could beat the best one. */
  private propose(): Selection[] | undefined {
    const { standing, knowledge } = this;
    const { solver, model } = this.workspace;
    const master = new Master(model, knowledge, knowledge.root.boundEur - standing.welfareEur + 1e-3);
    const prove = (objective: number, source?: string): void =>
      standing.prove(Math.max(master.offsetEur - objective, this.unprovenEur), source);
    const cutoff = master.offsetEur - standing.welfareEur - standing.negligibleEur;
    const limits = { absoluteGap: Math.min(standing.gapEur / 4, 1000), mostNodes: this.nodeLimit, cutoff };
    standing.observer.count('master-problem');
    this.openDecisions = master.integers.length;
    const answer = solveMilp(solver, master.program, master.integers, limits, prove);
    prove(answer.bound, `Master problem with ${this.openDecisions} open decisions and ${knowledge.cuts.length} cuts`);
    if (!answer.finished) this.nodeLimit = Math.min(4 * this.nodeLimit, 1e9);
    else if (answer.bound >= cutoff) return undefined;
    return answer.solutions.slice(0, SELECTIONS_PER_ROUND).map((values): Selection => master.selectionOf(values));
  }

  private examine(selection: Selection): void {
    const { standing, knowledge } = this;
    const { model } = this.workspace;
    if (knowledge.cuts.some((cut: Cut): boolean => cut.every(([index, branch]) => selection[index] === branch))) return;
    const outcome = settle(this.workspace, selection);
    const { relaxed, candidate, verdict } = outcome;
    if (relaxed) this.learn(relaxed);
    this.anyFeasible ||= relaxed !== undefined;
    if (relaxed && !candidate) this.deadEnds++;
    const refused = candidate && verdict === 'valid' && !standing.offer(candidate, 'the master problem');
    // A guessed direction becomes a decision of the master problem, which then answers for both its branches.
    const guessed = outcome.guessed.filter((index: number): boolean => !knowledge.directions.has(index));
    for (const index of guessed) knowledge.directions.add(index);
    if (guessed.length > 0) return;

    const ceilingEur = relaxed ? model.offsetEur - model.program.objective(relaxed.values) : -Infinity;
    const proven = outcome.proven && !refused && (verdict === 'valid' || verdict === 'losing');
    if (!proven) this.unprovenEur = Math.max(this.unprovenEur, ceilingEur);
    const losers = candidate?.prices.losses.map(({ unit }): number => unit) ?? [];
    for (const cut of this.cutsFor(selection, outcome)) {
      knowledge.cuts.push(cut);
      const detail = `${cut.length} decisions may not all stay as they are: ${REASONS[verdict]}`;
      standing.observer.record({
        kind: 'cut',
        detail,
        ...(losers.length > 0 ? { orders: refsOf(model, losers) } : {}),
      });
    }
    // Repairs soon repeat themselves, so they get rarer: after the 1st, 2nd, 4th, 8th … losing selection.
    if (verdict !== 'losing' || !standing.gains(ceilingEur)) return;
    this.losingSelections++;
    if (Number.isInteger(Math.log2(this.losingSelections))) {
      this.repairer.repair(selection.slice(), 'repairing a selection');
    }
  }

  private cutsFor(selection: Selection, { candidate, restricted, verdict }: Outcome): Cut[] {
    const { model } = this.workspace;
    const local = candidate && verdict === 'losing' && (!restricted || this.hasty);
    const cuts = local ? cutsForLosses(model, candidate) : [cutOf(selection)];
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
