// The tree's task, as it runs on any thread. Each lane has an explorer of its own there.
import type { Point } from '../../../solver/convex.js';
import { type Context, procedure } from '../../../threads/procedure.js';
import { sharedProblem } from '../problem.js';
import type { Effort } from '../subsolver.js';
import { type Domain, Space } from './domain.js';
import { type Assignment, type Explored, Explorer } from './explorer.js';

export interface LaneTask extends Assignment {
  lane: string;
  /** Starts the lane afresh, for nodes within `domain`. */
  setup?: { pricedRows: number[]; root: Point; domain: Domain; simplexWork: number };
}

export function exploreNodes(context: Context, { lane, setup, ...assignment }: LaneTask): Explored & Effort {
  const { solver, store } = context;
  const before = solver.work;
  if (setup) {
    const last = store.get(lane) as Explorer | undefined;
    last?.dispose();
    const space = new Space(sharedProblem(context), setup.pricedRows, setup.root.duals);
    store.set(lane, new Explorer(solver, space, setup.domain, setup.root, setup.simplexWork));
  }
  return { ...(store.get(lane) as Explorer).explore(assignment), work: solver.work - before };
}

export const EXPLORE_NODES = procedure(import.meta.url, exploreNodes);
