// Tie rules are convex, but two rules are not: a lossy line flows one way, and a curtailed `local` zone does not
// export. Where the stages break one, it is held as the known solution has it, and the stages run again.
import { AT_BOUND } from '../../solver/convex.js';
import type { Solver } from '../../solver/highs.js';
import { Lexicographic } from '../../solver/lexicographic.js';
import { type Box, type Program, setBounds } from '../../solver/program.js';
import type { AuctionModel, PriceTaker } from '../model/model.js';
import { brokenNetworkDecisions, distances } from '../model/selection.js';

/** Holding one line can make its neighbour flow both ways, and so on for many passes. After this many, most are held. */
const PATIENT_PASSES = 2;

/** A program that extends the welfare program, with a feasible point. */
export interface Feasible {
  program: Program;
  box: Box;
  values: Float64Array;
}

export function isCurtailed({ column, volumeMw }: PriceTaker, values: Float64Array): boolean {
  return values[column] < volumeMw - 10 * AT_BOUND;
}

export function exportsWhileCurtailed(taker: PriceTaker, values: Float64Array): boolean {
  return taker.exportSlack !== undefined && values[taker.exportSlack] < -10 * AT_BOUND && isCurtailed(taker, values);
}

export function runStages(
  solver: Solver,
  model: AuctionModel,
  { program, box, values }: Feasible,
  run: (stages: Lexicographic) => void,
): Float64Array {
  const held = new Set<number | PriceTaker>();
  for (let pass = 1; ; pass++) {
    const stages = new Lexicographic(solver, program, values, box);
    run(stages);
    avoidTwoWayFlows(model, stages);
    const before = held.size;
    for (const index of brokenNetworkDecisions(model, stages.values)) {
      const decision = model.decisions[index];
      const idle = distances(decision, values).every((distance: number): boolean => distance <= AT_BOUND);
      const away = distances(decision, idle ? stages.values : values);
      // Rounding errors do not choose between branches that are equally near.
      setBounds(box, decision.branches[away.findIndex((distance) => distance <= Math.min(...away) + AT_BOUND / 2)]);
      held.add(index);
    }
    for (const taker of model.takers) {
      if (taker.exportSlack === undefined || !exportsWhileCurtailed(taker, stages.values)) continue;
      if (values[taker.exportSlack] >= -10 * AT_BOUND) box.lower[taker.exportSlack] = 0;
      else box.lower[taker.column] = values[taker.column];
      held.add(taker);
    }
    if (held.size === before) return stages.values;
    if (pass >= PATIENT_PASSES) holdFlowingLines(model, box, values, stages.values);
  }
}

/** Stages leave most flows open. Which lines run both ways, and so get held, must not be the solver's pick. */
function avoidTwoWayFlows(model: AuctionModel, stages: Lexicographic): void {
  const columns = model.decisions
    .filter(({ kind }) => kind === 'direction')
    .flatMap(({ branches }) => branches.map(([{ column }]) => column));
  for (const cost of [{ linear: 1 }, { quadratic: 1 }]) {
    if (brokenNetworkDecisions(model, stages.values).length === 0) return;
    stages.minimise(columns.map((column) => ({ column, ...cost })));
  }
}

/** Holds each lossy line that is still open both ways, unless the stages have reversed it or it is idle throughout. */
function holdFlowingLines(model: AuctionModel, box: Box, known: Float64Array, staged: Float64Array): void {
  for (const decision of model.decisions) {
    if (decision.kind !== 'direction' || decision.branches.some(([{ column }]) => box.upper[column] === 0)) continue;
    const [before, after] = [distances(decision, known), distances(decision, staged)];
    const fitting = decision.branches.filter((_, branch) => Math.max(before[branch], after[branch]) <= AT_BOUND);
    if (fitting.length === 1) setBounds(box, fitting[0]);
  }
}
