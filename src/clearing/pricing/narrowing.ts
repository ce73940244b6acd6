// Narrows price intervals across simple lines: equal prices where a line has room, ordered prices where it is full.
// One optimum may fill a line, or a step, that another leaves open. So that the solver's pick cannot reach a price,
// a limit counts as reached only if it is in every optimum: that is, if some dual moves away from it.
import type { Line } from '../../market/market.js';
import { AT_BOUND } from '../../solver/convex.js';
import type { Solver } from '../../solver/highs.js';
import { Lexicographic, type Term } from '../../solver/lexicographic.js';
import type { Box, Entry } from '../../solver/program.js';
import type { AuctionModel } from '../model/model.js';
import { contentRange, type DualFace, earningsEntries } from './dual-face.js';
import type { Intervals } from './intervals.js';
import { addSoftRow, startWithShortfalls } from './no-loss.js';

/** Balance rows whose first price cannot exceed the second. */
type Pair = [cheap: number, dear: number];

/** Σ entries stands at a limit, and may be unable to rise from it. */
interface Probe {
  entries: Entry[];
  ifStuck(): void;
}

/** In EUR/MWh: far below a price tick, and far above the solver's tolerance. */
const NUDGE = 1e-4;

/** `face` holds the conditions of the welfare program alone. */
export function narrowIntervals(
  solver: Solver,
  model: AuctionModel,
  face: DualFace,
  at: { values: Float64Array; box: Box },
  { low, high }: Intervals,
): void {
  const { equal, full } = linePairs(model, face, at.values, at.box);
  const pairs = equal.concat(full);
  narrow(pairs, low, high);
  const prices = face.start;
  const isOpen = (row: number): boolean => high[row] - low[row] > AT_BOUND;
  const probes: Probe[] = [];
  for (const [cheap, dear] of full) {
    if (prices[dear] - prices[cheap] > AT_BOUND || !(isOpen(cheap) || isOpen(dear))) continue;
    probes.push({
      entries: [
        [dear, 1],
        [cheap, -1],
      ],
      ifStuck: (): unknown => pairs.push([dear, cheap]),
    });
  }
  for (const row of new Set(pairs.flat().filter(isOpen))) {
    const sign =
      Math.abs(prices[row] - low[row]) <= AT_BOUND ? 1 : Math.abs(prices[row] - high[row]) <= AT_BOUND ? -1 : 0;
    const ifStuck = (): void => {
      (sign > 0 ? high : low)[row] = (sign > 0 ? low : high)[row];
    };
    if (sign !== 0) probes.push({ entries: [[row, sign]], ifStuck });
  }
  if (probes.length === 0) return;

  const program = face.program.copy();
  const rows = probes.map(({ entries }: Probe) =>
    addSoftRow(
      program,
      entries,
      entries.reduce((sum: number, [row, sign]: Entry): number => sum + sign * prices[row], NUDGE),
    ),
  );
  const stages = new Lexicographic(solver, program, startWithShortfalls(program, prices, rows));
  stages.minimise(rows.map(({ shortfall }): Term => ({ column: shortfall, linear: 1 })));
  for (let k = 0; k < probes.length; k++) if (stages.values[rows[k].shortfall] > 0.99 * NUDGE) probes[k].ifStuck();
  narrow(pairs, low, high);
}

function linePairs(
  model: AuctionModel,
  face: DualFace,
  values: Float64Array,
  box: Box,
): { equal: Pair[]; full: Pair[] } {
  const inSets = new Set(model.market.lineSets.flatMap(({ members }): number[] => members.map(({ line }) => line)));
  const [equal, full]: Pair[][] = [[], []];
  model.market.lines.forEach((line: Line, index: number): void => {
    const ramped = [...line.envelope.rampUpMw, ...line.envelope.rampDownMw].some(Number.isFinite);
    if (ramped || inSets.has(index)) return;
    model.lines[index].forEach(({ forward, backward }, period: number): void => {
      // More than two entries mean a finer end, or another binding limit on this flow.
      if (backward !== undefined || earningsEntries(model, face, forward).length !== 2) return;
      const [from, to] = [line.from, line.to].map((zone: number): number => model.firstBalanceRow[zone] + period);
      const [least, most] = contentRange(model, forward, values[forward], box);
      if (least > -Infinity) (most < Infinity ? equal : full).push([from, to]);
      if (most < Infinity) (least > -Infinity ? equal : full).push([to, from]);
    });
  });
  return { equal, full };
}

function narrow(pairs: Pair[], low: Float64Array, high: Float64Array): void {
  for (let changed = true; changed; ) {
    changed = false;
    for (const [cheap, dear] of pairs) {
      changed ||= low[cheap] > low[dear] || high[dear] < high[cheap];
      low[dear] = Math.max(low[dear], low[cheap]);
      high[cheap] = Math.min(high[cheap], high[dear]);
    }
  }
}
