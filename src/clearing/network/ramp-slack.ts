// Ramp slack: each ramp of a line or a set may be widened, by the least total that `settle/least-widening.ts` has found.
//
//   −rampDown − w⁻ ≤ change ≤ rampUp + w⁺        Σ w ≤ that total
//
// Within the total, welfare decides which ramps give way.
import type { Entry } from '../../solver/program.js';
import type { Draft } from '../model/model.js';
import type { ClearedRule } from './rule.js';

/** So that rounding cannot put the total out of reach. */
const EASE_MW = 2e-7;

export const rampSlack: ClearedRule = {
  addRows({ program, market: { rampSlackMw = 0 }, widenings }) {
    if (widenings.length === 0 || rampSlackMw === Infinity) return;
    program.addRow(
      widenings.map((column): Entry => [column, 1]),
      -Infinity,
      rampSlackMw + EASE_MW,
    );
  },
};

/** What to add to the row of a change that has these limits. */
export function addWidenings(draft: Draft, upMw: number, downMw: number): Entry[] {
  const mostMw = draft.market.rampSlackMw ?? 0;
  return [upMw, downMw].flatMap((limitMw, way): Entry[] => {
    if (mostMw === 0 || limitMw === Infinity) return [];
    const column = draft.program.addColumn({ lower: 0, upper: Math.min(mostMw + 1, 3 * draft.reachMw) });
    draft.widenings.push(column);
    return [[column, way === 0 ? -1 : 1]];
  });
}
