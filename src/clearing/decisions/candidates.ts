// From recorded decisions to the candidate that they stand for, with no search.

import { type Box, copyBox, type Point } from '../../solver/program.js';
import { reroute } from '../settle/intuitive.js';
import { noiseEur, welfareOf } from '../settle/outcome.js';
import { priceOptimum } from '../settle/priced.js';
import { type Candidate, settle, type Workspace } from '../settle/settle.js';
import { exportsWhileCurtailed } from '../ties/restricted.js';
import type { Decided } from './decisions.js';

/** Enough to count as a flow. */
const TRICKLE_MW = 2e-5;

/** Undefined when that way leads to no valid prices. */
export type Route = (workspace: Workspace, decided: Decided) => Candidate | undefined;

/** The optimum that has the provisional volumes and the flows' directions, under the recorded restrictions. */
export function atPins(workspace: Workspace, decided: Decided): Candidate | undefined {
  const pinned = copyBox(decided.volumeBox);
  for (const { column, lower, upper } of decided.pins) {
    pinned.lower[column] = Math.max(pinned.lower[column], lower);
    pinned.upper[column] = Math.min(pinned.upper[column], upper);
  }
  return optimumIn(workspace, decided, pinned);
}

/** The same, where each exchange that was used also flows. One in a loop may rest at no cost, but then orders no prices. */
export function atFlowingPins(workspace: Workspace, decided: Decided): Candidate | undefined {
  const shut = new Set(decided.pins.flatMap(({ column, upper }) => (upper === 0 ? [column] : [])));
  const flowing = workspace.model.regions
    .flat()
    .flatMap(({ exchanges }) => exchanges)
    .flatMap(({ forward, backward = forward }) =>
      shut.has(forward) === shut.has(backward) ? [] : [shut.has(forward) ? backward : forward],
    )
    .map((column) => ({ column, lower: TRICKLE_MW, upper: Infinity }));
  return flowing.length > 0 ? atPins(workspace, { ...decided, pins: [...decided.pins, ...flowing] }) : undefined;
}

/** Any optimum under the recorded restrictions. Volumes read off a result are rounded, and may not fit as pins. */
export function withinBox(workspace: Workspace, decided: Decided): Candidate | undefined {
  return optimumIn(workspace, decided, decided.volumeBox);
}

/** The selection alone, with whatever restrictions this release finds for it. */
export function settledAfresh(workspace: Workspace, { selection }: Decided): Candidate | undefined {
  const { verdict, candidate } = settle(workspace, selection);
  return verdict === 'valid' ? candidate : undefined;
}

/** `narrowed` only chooses among the optima of the decided box, so the duals are that box's. */
function optimumIn(workspace: Workspace, decided: Decided, narrowed: Box): Candidate | undefined {
  const { solver, model, convex } = workspace;
  const { selection, box, volumeBox } = decided;
  const optimum = convex.solve(box);
  const any = optimum && narrowed !== box ? convex.solve(narrowed) : optimum;
  if (!optimum || !any) return undefined;
  const chosen = withoutLocalExports(workspace, narrowed, any);
  const { values, prices } = priceOptimum(solver, model, { values: chosen.values, duals: optimum.duals }, box);
  if (prices.losses.length > 0 || reroute(solver, model, { values, duals: prices.duals }, volumeBox).size > 0)
    return undefined;
  return { selection, box: volumeBox, values, prices, welfareEur: welfareOf(model, values), counts: new Map() };
}

/** The search may have come upon an optimum in which no curtailed `local` zone exports, and so have recorded no bar. */
function withoutLocalExports({ model, convex }: Workspace, imposed: Box, optimum: Point): Point {
  const box = copyBox(imposed);
  const bestEur = welfareOf(model, optimum.values);
  for (let point = optimum; ; ) {
    const { values } = point;
    const slacks = model.takers.flatMap((taker) =>
      exportsWhileCurtailed(taker, values) ? (taker.exportSlack ?? []) : [],
    );
    if (slacks.length === 0) return point;
    for (const slack of slacks) box.lower[slack] = 0;
    const barred = convex.solve(box);
    if (!barred || welfareOf(model, barred.values) < bestEur - noiseEur(bestEur)) return optimum;
    point = barred;
  }
}
