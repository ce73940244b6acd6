// The best equilibrium of a selection whose repairs proved nothing. Each part that they touched is searched alone first,
// with any prices elsewhere: the parts' shortfalls add up to a bound, and their equilibria to a likely solution. Only if
// an accepted order then loses money are they searched together.
import type { Box } from '../../../solver/program.js';
import { type Workspace, welfareOf } from '../outcome.js';
import { branchOnComplementarity, type Equilibrium, type Quest } from './branching.js';
import type { Mask, Parts } from './parts.js';

export interface Repaired {
  parts: Parts;
  /** The columns that repairs bounded. */
  touched: number[];
  /** Their parts. */
  repairable: Mask;
  /** The selection's bounds there, and elsewhere those that the exact rules added too. */
  box: Box;
  /** Whether the repairs came to any prices at all. */
  priced: boolean;
  /** Set to a part that has no equilibrium, whatever happens elsewhere. */
  hopeless?: Mask;
}

/** Returns a welfare that no equilibrium exceeds. */
export function searchEquilibria(workspace: Workspace, repaired: Repaired, quest: Quest): number {
  const { parts, touched, repairable, box, priced } = repaired;
  const separateEur =
    !priced || parts.representatives(touched).length > 1 ? searchApart(workspace, repaired, quest) : Infinity;
  if (separateEur <= quest.cutoffEur() || workspace.solver.work >= quest.deadline) return separateEur;
  const focus = parts.around([...touched, ...parts.ofAcceptedOrders()]);
  return Math.min(separateEur, branchOnComplementarity(workspace, { box, volumes: box, focus, repairable }, quest));
}

function searchApart(workspace: Workspace, repaired: Repaired, quest: Quest): number {
  const { parts, touched, box } = repaired;
  const { solver, model, convex } = workspace;
  const values = convex.solve(box)?.values.slice();
  if (!values) return -Infinity;
  const rootEur = welfareOf(model, values);
  const waiting = parts.representatives(touched);
  const toleranceEur = model.market.options.gapEur / 8 / waiting.length;
  const found: { focus: Mask; best: Equilibrium }[] = [];
  let shortfallEur = 0;
  for (const [done, column] of waiting.entries()) {
    const focus = parts.around([column]);
    let best: Equilibrium | undefined;
    const ceilingEur = branchOnComplementarity(
      workspace,
      { box, volumes: box, focus, repairable: focus },
      {
        // Twice its share, as most parts need less.
        deadline: solver.work + (quest.deadline - solver.work) * Math.min(1, 2 / (waiting.length - done + 1)),
        cutoffEur: () => Math.max((best?.welfareEur ?? -Infinity) + toleranceEur, quest.cutoffEur() + shortfallEur),
        found: (equilibrium) => {
          best = equilibrium;
          return true;
        },
      },
    );
    if (ceilingEur === -Infinity) repaired.hopeless = focus;
    shortfallEur += Math.max(0, rootEur - ceilingEur);
    if (best) found.push({ focus, best });
    if (rootEur - shortfallEur <= quest.cutoffEur() || solver.work >= quest.deadline) break;
  }
  if (found.length === waiting.length) {
    const ownerOf = (column: number): Equilibrium | undefined => found.find(({ focus }) => focus[column])?.best;
    const joined = values.map((value, column) => ownerOf(column)?.values[column] ?? value);
    const isHeldBack = (column: number): boolean => ownerOf(column)?.isHeldBack(column) ?? false;
    quest.found({ values: joined, welfareEur: welfareOf(model, joined), isHeldBack });
  }
  return rootEur - shortfallEur;
}
