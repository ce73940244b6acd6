// Complementary slackness as disjunctions. A column that earns more than its marginal cost at some volume is beyond
// that volume, and one that earns less is short of it. The rules waive one side or the other for some columns.
import { AT_BOUND } from '../../../solver/convex.js';
import type { Box, Entry } from '../../../solver/program.js';
import type { AuctionModel } from '../../model/model.js';
import { contentRange } from '../../pricing/dual-face.js';
import { atLeast, atMost, type Branch, MISS_COST, type Node, type PriceProgram, type Range } from './price-program.js';

/** When a column may earn less (`short`), or more (`beyond`), than its marginal cost although it could move. */
export interface Waiver {
  holds(values: Float64Array, node: Node): boolean;
  /** The branches in which it holds. */
  branches(node: Node): Branch[];
}

export const ALWAYS: Waiver = { holds: () => true, branches: () => [] };

export interface Waivers {
  short?: Waiver;
  beyond?: Waiver;
}

/** Adds the condition on one column, whose earnings are Σ `entries`. */
export function addComplementarity(
  model: AuctionModel,
  prices: PriceProgram,
  box: Box,
  column: number,
  entries: Entry[],
  { short, beyond }: Waivers,
): void {
  const { program } = model;
  // In EUR/MWh, however much energy a unit of the column holds.
  const scale = 1 / Math.max(...entries.map(([, coefficient]) => Math.abs(coefficient)), 0.25);
  const scaledEntries = entries.map(([own, coefficient]): Entry => [own, scale * coefficient]);
  const isLimit = (bound: number): boolean =>
    Number.isFinite(bound) && (Math.abs(bound) !== model.reachMw || program.rowOfSlack[column] >= 0);
  const [hasLower, hasUpper] = [isLimit(box.lower[column]), isLimit(box.upper[column])];
  const linear = !program.curve[column];
  const cost = scale * program.cost[column];
  const least = linear && !hasLower && !short ? cost : -Infinity;
  const most = linear && !hasUpper && !beyond ? cost : Infinity;
  if (least > -Infinity || most < Infinity) prices.program.addRow(scaledEntries, least, most);
  if ((least > -Infinity || short === ALWAYS) && (most < Infinity || beyond === ALWAYS)) return;

  const range = (values: Float64Array, node: Node): Range => {
    const [from, to] = contentRange(model, column, values[column], box);
    return [short?.holds(values, node) ? -Infinity : scale * from, beyond?.holds(values, node) ? Infinity : scale * to];
  };
  // Set below a split whose other branches have taken the waiver's cases.
  const [shortSplit, beyondSplit] = [short, beyond].map((waiver) =>
    waiver && waiver !== ALWAYS ? prices.program.addColumn({ lower: 0, upper: 1 }) : undefined,
  );
  prices.addCondition(scaledEntries, MISS_COST.marginalCost, (level) => ({
    range,
    split: (values, at, node) => {
      const [from, to] = range(values, node);
      const rising = at[level] > to;
      const [toward, back] = rising ? [atLeast, atMost] : [atMost, atLeast];
      const marginal = (rising ? to : from) / scale;

      const aim = (marginal + at[level] / scale) / 2;
      const { price, volume } = threshold(model, box, column, values[column], marginal, aim);
      const flag = rising ? beyondSplit : shortSplit;
      const flagged = flag === undefined ? [] : [atLeast(flag, 1)];
      const branches: Branch[] = [{ prices: [back(level, scale * price), ...flagged] }];
      if (!linear || (rising ? hasUpper : hasLower)) {
        branches.push({ volumes: [toward(column, volume)], prices: [toward(level, scale * price), ...flagged] });
      }
      const waiver = flag !== undefined && node.prices.lower[flag] === 0 ? (rising ? beyond : short) : undefined;
      return branches.concat(waiver?.branches(node) ?? []);
    },
  }));
}

/** A price to branch on, with the volume that any price past it calls for: `aim` on a slope, and otherwise `marginal`. */
function threshold(
  { program }: AuctionModel,
  box: Box,
  column: number,
  value: number,
  marginal: number,
  aim: number,
): { price: number; volume: number } {
  const rising = aim > marginal;
  const curve = program.curve[column];
  const end = (rising ? box.upper : box.lower)[column];
  if (!curve) return { price: marginal, volume: end };
  const sloped = curve.slope(curve.segmentAt(value + (rising ? 2 : -2) * AT_BOUND)) > 0;
  const price = sloped ? aim : marginal;
  const volume = rising ? Math.min(curve.mostAt(price), end) : Math.max(curve.leastAt(price), end);
  return { price, volume };
}
