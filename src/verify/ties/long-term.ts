// The tie rules of long-term allocations, with the positions as published: the largest α, and then the least Σ f².
// Each is an optimum exactly when the limits that are reached have multipliers which cancel what any move would gain.
import type { Complaint } from '../core/conditions.js';
import type { Inspection } from '../core/inspection.js';
import { combine, constant, type Linear } from '../core/linear.js';
import { TRANSFER_MW } from '../tolerances.js';
import { shown } from '../violation.js';

/** α is weighed as this many MW, so that its multipliers are of the size of 1. */
const ALPHA_MW = 1000;
const LEEWAY = 1e-3;

/** A limit with no room left: how much of it a unit of α takes, and a MW on each right. */
export interface Reached {
  byAlphaMw: number;
  byFlow: number[];
}

export function checkAllocationTies(
  { conditions }: Inspection,
  where: string,
  { alpha, flowsMw }: { alpha: number; flowsMw: number[] },
  reached: Reached[],
): void {
  const charges = (): ((share: (limit: Reached) => number) => Linear) => {
    const multipliers = reached.map(() => conditions.unknown({ negative: false, positive: true }));
    return (share) => combine(...reached.map((limit, k): [number, Linear] => [share(limit), multipliers[k]]));
  };
  const [forAlpha, forFlows] = [charges(), charges()];
  const complaint =
    (detail: string): Complaint =>
    () => ({ rule: 'tie-long-term', where, detail });
  const notLargest = complaint(`its alpha is ${alpha}, although a larger one holds its positions too`);
  const charged = forAlpha(({ byAlphaMw }) => byAlphaMw / ALPHA_MW);
  conditions.atLeastZero(combine([1, charged], [-1, constant(1)]), LEEWAY, notLargest);
  flowsMw.forEach((mw, k) => {
    const load = ({ byFlow }: Reached): number => byFlow[k];
    conditions.zero(forAlpha(load), LEEWAY, notLargest);
    const notLeast = complaint(`an allocation carries ${shown(mw)} MW, and smaller flows hold its positions too`);
    conditions.zero(combine([1, forFlows(load)], [1, constant(mw)]), TRANSFER_MW, notLeast);
  });
}
