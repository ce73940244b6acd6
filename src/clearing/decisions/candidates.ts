// From recorded decisions to the candidate that they stand for, with no search.
import { copyBox, type Point } from '../../solver/program.js';
import { findPrices } from '../pricing/prices.js';
import { reroute } from '../settle/intuitive.js';
import { type Candidate, settle, type Workspace } from '../settle/settle.js';
import type { Decided } from './decisions.js';

/** Undefined when that way leads to no valid prices. */
export type Route = (workspace: Workspace, decided: Decided) => Candidate | undefined;

/** The optimum that has the provisional volumes and the lines' states, under the recorded restrictions. */
export function atPins(workspace: Workspace, decided: Decided): Candidate | undefined {
  const pinned = copyBox(decided.box);
  for (const { column, lower, upper } of decided.pins) {
    pinned.lower[column] = Math.max(pinned.lower[column], lower);
    pinned.upper[column] = Math.min(pinned.upper[column], upper);
  }
  // The pins only choose among optima, so the duals are those of the program without them.
  const duals = workspace.convex.solve(decided.box)?.duals;
  const values = duals && workspace.convex.solve(pinned)?.values;
  return values && priced(workspace, decided, { values, duals });
}

/** Any optimum under the recorded restrictions. Volumes read off a result are rounded, and may not fit as pins. */
export function withinBox(workspace: Workspace, decided: Decided): Candidate | undefined {
  const point = workspace.convex.solve(decided.box);
  return point && priced(workspace, decided, point);
}

/** The selection alone, with whatever restrictions this release finds for it. */
export function settledAfresh(workspace: Workspace, { selection }: Decided): Candidate | undefined {
  const { verdict, candidate } = settle(workspace, selection);
  return verdict === 'valid' ? candidate : undefined;
}

function priced({ solver, model }: Workspace, { selection, box }: Decided, point: Point): Candidate | undefined {
  const prices = findPrices(solver, model, point, box);
  const values = point.values.slice();
  if (prices.losses.length > 0 || reroute(solver, model, { values, duals: prices.duals }, box).size > 0)
    return undefined;
  const welfareEur = model.offsetEur - model.program.objective(values);
  return { selection, box, values, prices, welfareEur, counts: new Map() };
}
