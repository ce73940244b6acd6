// A rough optimum that is nearer than the plain one to what `settle` will find, at little more cost. Each call also
// moves the tolls on by a round, so a dive finds them on its way.
import type { Box, Point } from '../../solver/program.js';
import { reroute } from './intuitive.js';
import { memoryOf, remember, type Workspace } from './outcome.js';
import { Tolls } from './tolls.js';

/** The first tolls move prices most, so they get these rounds at once. */
const OPENING_ROUNDS = 3;

/** Undefined when infeasible. */
export function estimate(workspace: Workspace, box: Box, tolerance: number): Point | undefined {
  const { solver, model, convex } = workspace;
  const memory = memoryOf(workspace);
  const before = solver.work;
  let point = convex.solve(box, tolerance, memory.tolls?.surcharges);
  if (!point || memory.tolls) {
    memory.tolls?.restart();
    if (point) memory.tolls?.revise(point, true);
    return point;
  }
  if (reroute(solver, model, point, box).size === 0) return point;
  memory.duals = point.duals;
  const tolls = new Tolls(model);
  for (let round = 0; point && tolls.revise(point, true).size > 0 && round < OPENING_ROUNDS; round++) {
    point = convex.solve(box, tolerance, tolls.surcharges);
  }
  remember(memory, tolls, solver.work - before);
  return point;
}
