// Names the constraints that contradict each other: a set that no solution meets, and from which none can be dropped.
import type { Conflict } from '../../market/errors.js';
import type { Envelope, Market } from '../../market/market.js';
import { ConvexModel } from '../../solver/convex.js';
import type { Solver } from '../../solver/highs.js';
import { leastMove } from '../../solver/least-move.js';
import { type Bound, type Box, copyBox, type Entry, type Program, setBounds } from '../../solver/program.js';
import { solveWithDuals } from '../../solver/solve.js';
import type { AuctionModel } from '../model/model.js';
import { brokenNetworkDecisions } from '../model/selection.js';

/** One side of one labelled column's bounds. */
interface Limit {
  column: number;
  side: 'lower' | 'upper';
}

/** A larger set is still a true contradiction, but is not thinned further. */
const MOST_TO_THIN = 300;
const MOST_NODES = 2000;

/** Limits whose least value is above their greatest. */
export function crossedLimits({ lines, lineSets, zones }: Market): Conflict[] {
  const crossed = (kind: Conflict['kind'], id: string, envelope: Envelope | undefined): Conflict[] =>
    (envelope?.minMw ?? []).flatMap((minMw: number, period: number): Conflict[] => {
      const maxMw = envelope?.maxMw[period] ?? Infinity;
      const detail =
        kind === 'line'
          ? `forward capacity ${maxMw} MW and backward capacity ${-minMw} MW leave no flow`
          : `at least ${minMw} MW and at most ${maxMw} MW`;
      return minMw > maxMw ? [{ kind, id, period: period + 1, detail }] : [];
    });
  return [
    ...lines.flatMap(({ id, envelope }): Conflict[] => crossed('line', id, envelope)),
    ...lineSets.flatMap(({ id, envelope }): Conflict[] => crossed('line-set', id, envelope)),
    ...zones.flatMap(({ id, netPosition }): Conflict[] => crossed('net-position', id, netPosition)),
  ];
}

/** Empty when the network, within `box`, has a solution after all, or `mostWork` did not show that it has none. */
export function diagnose(solver: Solver, model: AuctionModel, box: Box, mostWork: number = Infinity): Conflict[] {
  const deadline = solver.work + mostWork;
  const found = new Map<string, Conflict>();
  const add = (column: number, side: Limit['side']): void => {
    const label = model.labels.get(column);
    if (!label) return;
    const conflict = { kind: label.kind, id: label.id, period: label.period, detail: label.describe(side) };
    found.set(JSON.stringify(conflict), conflict);
  };
  let nodes = 0;
  // Returns the columns in conflict, or undefined if there is a solution. A decision whose branch had no part in a
  // conflict is not worth its other branches.
  const explore = (own: Box): Limit[] | undefined => {
    const { limits, values } = conflictIn(solver, model, own);
    if (limits) return limits;
    const [index] = brokenNetworkDecisions(model, values);
    if (index === undefined || nodes++ > MOST_NODES || solver.work > deadline) return undefined;
    const all: Limit[] = [];
    for (const bounds of model.decisions[index].branches) {
      const narrowed = copyBox(own);
      setBounds(narrowed, bounds);
      const below = explore(narrowed);
      if (!below) return undefined;
      const ofBranch = ({ column }: Limit): boolean => bounds.some((bound: Bound): boolean => bound.column === column);
      if (!below.some(ofBranch)) return below;
      all.push(...below);
    }
    return all;
  };
  for (const { column, side } of explore(box) ?? []) add(column, side);
  const order = (a: Conflict, b: Conflict): number =>
    a.period - b.period || Number(a.kind === 'zone') - Number(b.kind === 'zone');
  return [...found.values()].sort(order);
}

function conflictIn(solver: Solver, model: AuctionModel, whole: Box): { limits?: Limit[]; values: Float64Array } {
  const { values, rows } = leastMove(solver, model.program, whole);
  if (values) return { values };
  const box = copyBox(whole);
  for (const [row, slack] of model.program.slack.entries()) {
    if (!rows.has(row)) [box.lower[slack], box.upper[slack]] = [-Infinity, Infinity];
  }
  const program = withoutCosts(model.program, box);
  const copies = makeElastic(program, model);
  const point = solveWithDuals(solver, program);
  if (!point) return { limits: [], values: new Float64Array(program.columnCount) };
  if (program.objective(point.values) <= 1e-7) return { values: point.values };
  // The duals of the least violation add the constraints up to a contradiction.
  const earnings = program.earnings(point.duals);
  for (const [slack, copy] of copies) earnings[slack] = earnings[copy];
  const limits = [...model.labels.keys()]
    .filter((column: number): boolean => Math.abs(earnings[column]) > 1e-9)
    .map((column: number): Limit => ({ column, side: earnings[column] > 0 ? 'upper' : 'lower' }));
  return { limits: thin(solver, model, box, limits), values: point.values };
}

function withoutCosts(source: Program, box: Box): Program {
  const program = source.copy();
  program.cost.fill(0);
  program.curve.fill(undefined);
  for (let column = 0; column < program.columnCount; column++) {
    program.lower[column] = box.lower[column];
    program.upper[column] = box.upper[column];
  }
  return program;
}

/** Each labelled row gives way to a copy that may be broken, at a cost. Returns the copies' slacks by the originals'. */
function makeElastic(program: Program, model: AuctionModel): Map<number, number> {
  const copies = new Map<number, number>();
  for (const slack of model.labels.keys()) {
    const row = program.rowOfSlack[slack];
    if (row < 0 || (program.lower[slack] === -Infinity && program.upper[slack] === Infinity)) continue;
    const give = [1, -1].map((sign): Entry => [program.addColumn({ lower: 0, upper: Infinity, cost: 1 }), sign]);
    copies.set(
      slack,
      program.addRow(
        [...program.entries(row), ...give],
        program.lower[slack],
        program.upper[slack],
        program.lazyGroup[row],
      ),
    );
    program.lower[slack] = -Infinity;
    program.upper[slack] = Infinity;
  }
  return copies;
}

/** Drops each limit in turn, and keeps it only if the rest then have a solution. */
function thin(solver: Solver, model: AuctionModel, box: Box, limits: Limit[]): Limit[] {
  if (limits.length > MOST_TO_THIN) return limits;
  const trial = copyBox(box);
  // A direction's own column never goes below 0, which is no limit of the network's.
  const oneWay = new Set(
    model.lines.flat().flatMap((own) => (own.backward === undefined ? [] : [own.forward, own.backward])),
  );
  const lift = ({ column, side }: Limit): void => {
    trial[side][column] = side === 'upper' ? Infinity : oneWay.has(column) ? 0 : -Infinity;
  };
  const restore = ({ column, side }: Limit): void => {
    trial[side][column] = box[side][column];
  };
  for (const column of model.labels.keys()) for (const side of ['lower', 'upper'] as const) lift({ column, side });
  limits.forEach(restore);
  const convex = new ConvexModel(solver, withoutCosts(model.program, box), trial);
  try {
    if (convex.solve(trial)) return limits;
    return limits.filter((limit: Limit): boolean => {
      lift(limit);
      const needed = convex.solve(trial) !== undefined;
      if (needed) restore(limit);
      return needed;
    });
  } finally {
    convex.dispose();
  }
}
