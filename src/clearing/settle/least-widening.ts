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
const MOST_SINGLE_LOSERS = 10;

export function withAnyWidening(market: ModelledMarket): ModelledMarket {
  return market.options.rampSlack ? { ...market, rampSlackMw: Infinity } : market;
}

/** The market with that total. It is infinite where no widening would do, for the search to name the contradiction. */
export function withLeastWidening(solver: Solver, market: ModelledMarket): ModelledMarket {
  if (!market.options.rampSlack) return market;
  if (forcingLimits(buildModel({ ...market, books: [], withheld: [], banned: [] }, false)).length === 0) return market;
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
 * The least total may count on volume that then loses money. For a search that has found no result, this gives the
 * market without such volume, if more widening makes up for it.
 */
export class WiderMarket {
  /** By what was left out. */
  private readonly known = new Map<string, ModelledMarket | undefined>();

  constructor(private readonly workspace: Workspace) {}

  /** Without all that had to be withheld so far. */
  withoutMissed(): ModelledMarket | undefined {
    const missed = [...(this.workspace.memory?.missed?.values() ?? [])];
    const withheld = [...(this.workspace.model.market.withheld ?? []), ...missed];
    return missed.length > 0 ? this.without(`${missed.length} missed`, { withheld }) : undefined;
  }

  /** Without the first loser that the total counts on, or else without all, since they may stand in for each other. */
  withoutLosers(): ModelledMarket | undefined {
    const losers = [...(this.workspace.memory?.losers ?? [])];
    if (losers.length === 0) return undefined;
    for (const units of [...losers.slice(0, MOST_SINGLE_LOSERS).map((unit) => [unit]), losers]) {
      const wider = this.without(units.join(), { banned: [...(this.workspace.model.market.banned ?? []), ...units] });
      if (wider) return wider;
    }
    return undefined;
  }

  private without(key: string, left: Partial<ModelledMarket>): ModelledMarket | undefined {
    const { solver, model } = this.workspace;
    if (model.market.options.rampSlack && !this.known.has(key)) {
      const market = withLeastWidening(solver, { ...model.market, ...left });
      const { rampSlackMw = 0 } = market;
      const isWider = rampSlackMw > (model.market.rampSlackMw ?? 0) + AT_BOUND && rampSlackMw < Infinity;
      this.known.set(key, isWider ? market : undefined);
    }
    return this.known.get(key);
  }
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
    const limits = { absoluteGap: AT_BOUND, mostWork: MOST_WORK, cutoff: this.leastMw - AT_BOUND, proves: true };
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
