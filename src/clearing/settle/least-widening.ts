// The second step of ramp slack: the least total MW by which ramps must be widened for any volumes to satisfy the
// network, whatever the prices. It is found by diving, or else as a MILP of the model's decisions.
import { AT_BOUND, ConvexModel } from '../../solver/convex.js';
import type { Solver } from '../../solver/highs.js';
import { solveMilp } from '../../solver/milp.js';
import { type Box, copyBox, setBounds } from '../../solver/program.js';
import { buildModel } from '../model/build.js';
import { forcingLimits } from '../model/forcing.js';
import { withIntegerDecisions } from '../model/integer.js';
import { type AuctionModel, type ModelledMarket, OFF } from '../model/model.js';
import { boxOf, distances, nearestBranch, undecided } from '../model/selection.js';
import type { Workspace } from './outcome.js';

/** After this much, the least total found so far stands. */
const MOST_WORK = 2e7;

export function withAnyWidening(market: ModelledMarket): ModelledMarket {
  return market.options.rampSlack ? { ...market, rampSlackMw: Infinity } : market;
}

/** The market with that total. It is infinite where no widening would do, for the search to name the contradiction. */
export function withLeastWidening(solver: Solver, market: ModelledMarket): ModelledMarket {
  if (!market.options.rampSlack) return market;
  if (forcingLimits(buildModel({ ...market, books: [] }, false)).length === 0) return market;
  const model = buildModel(withAnyWidening(market), false);
  if (model.widenings.length === 0) return market;
  const search = new Widening(solver, model);
  try {
    const leastMw = search.run();
    return { ...market, rampSlackMw: leastMw < 1e-7 ? 0 : leastMw };
  } finally {
    search.dispose();
  }
}

/**
 * The least total may count on volume that then loses money and is withheld. For a search that has found no result,
 * this gives the market without what was missed so far, if more widening makes up for it.
 */
export function widerMarket(workspace: Workspace): () => ModelledMarket | undefined {
  const { market } = workspace.model;
  let [known, wider]: [number, ModelledMarket | undefined] = [0, undefined];
  return () => {
    const missed = [...(workspace.memory?.missed?.values() ?? [])];
    if (!market.options.rampSlack || missed.length === known) return wider;
    known = missed.length;
    const without = withLeastWidening(workspace.solver, {
      ...market,
      withheld: [...(market.withheld ?? []), ...missed],
    });
    const { rampSlackMw = 0 } = without;
    wider = rampSlackMw > (market.rampSlackMw ?? 0) + AT_BOUND && rampSlackMw < Infinity ? without : undefined;
    return wider;
  };
}

interface Node {
  values: Float64Array;
  /** The decisions that `values` leave between branches. */
  broken: number[];
}

class Widening {
  private readonly convex: ConvexModel;
  private readonly withoutOrders: Box;
  private leastMw = Infinity;

  /** It replaces the model's costs. */
  constructor(
    private readonly solver: Solver,
    private readonly model: AuctionModel,
  ) {
    const { program } = model;
    program.cost.fill(0);
    program.curve.fill(undefined);
    for (const column of model.widenings) program.cost[column] = 1;
    this.withoutOrders = boxOf(model, undecided(model).fill(OFF, 0, model.units.length));
    this.convex = new ConvexModel(solver, program, this.withoutOrders);
  }

  /** The curves alone nearly always reach the root's bound, and then nothing is branched on. */
  run(): number {
    const { model } = this;
    const open = model.program.box();
    for (const box of [this.withoutOrders, open]) if (this.leastMw > 0) this.dive(box);
    if (this.leastMw === 0 || !this.solve(open)) return this.leastMw;
    const { program, switches } = withIntegerDecisions(model);
    const limits = { absoluteGap: AT_BOUND, mostWork: MOST_WORK, cutoff: this.leastMw - AT_BOUND };
    // A MILP's columns are whole only within a tolerance, so its selections are solved again.
    for (const values of solveMilp(this.solver, program, switches.flat(), limits).solutions)
      this.solve(
        boxOf(
          model,
          Int8Array.from(switches, (own) => own.findIndex((column) => values[column] > 0.5)),
        ),
      );
    return this.leastMw;
  }

  dispose(): void {
    this.convex.dispose();
  }

  private dive(start: Box): void {
    const box = copyBox(start);
    for (let node = this.solve(box); node && node.broken.length > 0; node = this.solve(box)) {
      for (const index of node.broken) {
        const decision = this.model.decisions[index];
        setBounds(box, decision.branches[nearestBranch(decision, node.values)]);
      }
    }
  }

  /** Undefined unless the box may hold a smaller total than the least so far. */
  private solve(box: Box): Node | undefined {
    const { decisions, program } = this.model;
    this.solver.watcher.checkpoint();
    const values = this.convex.solve(box)?.values;
    const totalMw = values ? program.objective(values) : Infinity;
    if (!values || totalMw >= this.leastMw - AT_BOUND) return undefined;
    const broken = [...decisions.keys()].filter((index) => Math.min(...distances(decisions[index], values)) > AT_BOUND);
    if (broken.length === 0) this.leastMw = totalMw;
    return { values, broken };
  }
}
