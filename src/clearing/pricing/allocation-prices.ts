import type { Solver } from '../../solver/highs.js';
import { Lexicographic, type Term } from '../../solver/lexicographic.js';
import { type Box, copyBox, type Entry, type Point } from '../../solver/program.js';
import { type AuctionModel, flowEntries } from '../model/model.js';
import { holdStableFlows } from '../model/selection.js';
import { buildDualFace, type DualFace, earningsEntries, PRICE_NOISE } from './dual-face.js';
import { holdDirections } from './prices.js';

/** Returns the duals, changed only in the rows of the network whose duals are not published otherwise. */
export function withLeastAllocationPrices(
  solver: Solver,
  model: AuctionModel,
  point: Point,
  imposed: Box,
): Float64Array {
  const { rowOfSlack } = model.program;
  const charges = [...model.allocations.values()].flat();
  if (charges.every(({ slack }) => point.duals[rowOfSlack[slack]] === 0)) return point.duals;
  const { box, oneWay } = flowingBox(model, point, imposed);
  const face = buildDualFace(model, point, box);
  const { program, columnOf, start } = face;
  const values = new Map<number, number>();
  const terms: Term[] = [];
  for (const [envelope, own] of model.allocations) {
    const hours = model.market.dayMinutes / envelope.minMw.length / 60;
    const sums = envelope.minMw.map((): Entry[] => []);
    for (const { period, slack, sign } of own) {
      if (columnOf[rowOfSlack[slack]] >= 0) sums[period].push([columnOf[rowOfSlack[slack]], sign]);
    }
    for (const entries of sums.filter(({ length }) => length > 0)) {
      const column = program.addColumn({ lower: 0, upper: 0 });
      program.addRow([...entries, [column, -1]], 0, 0);
      values.set(column, activity(entries, start));
      terms.push({ column, quadratic: 1 / hours });
    }
  }
  // No price of the optimum can be larger, and a wider range would cost its chords their precision.
  const far =
    1 +
    Math.sqrt(terms.reduce((sum, { column, quadratic = 1 }) => sum + quadratic * (values.get(column) ?? 0) ** 2, 0));
  for (const { column } of terms) [program.lower[column], program.upper[column]] = [-far, far];
  holdEarnings(model, face, [...exchangeColumns(model), ...oneWay]);
  const feasible = new Float64Array(program.columnCount);
  feasible.set(start);
  for (const [column, value] of values) feasible[column] = value;
  const stages = new Lexicographic(solver, program, feasible);
  for (const row of settledRows(model)) if (columnOf[row] >= 0) stages.fix(columnOf[row]);
  stages.minimise(terms);
  return Float64Array.from(columnOf, (column) => (column < 0 ? 0 : stages.values[column]));
}

function activity(entries: Entry[], values: number[]): number {
  return entries.reduce((sum, [column, coefficient]) => sum + coefficient * values[column], 0);
}

/**
 * An idle lossy line answers to both its directions, unless one of them would gain at the prices found. That is allowed
 * only while the two gains sum to more than 0, so the columns of such a line are `oneWay`, and keep their gains.
 */
function flowingBox(model: AuctionModel, { values, duals }: Point, imposed: Box): { box: Box; oneWay: number[] } {
  const { program } = model;
  const box = copyBox(imposed);
  holdStableFlows(model, box, values);
  const idle = holdDirections(model, box, values);
  for (const { shut } of idle) box.upper[shut] = program.upper[shut];
  const earnings = program.earnings(duals);
  const gaining = idle.filter(({ shut }) => earnings[shut] - program.cost[shut] > PRICE_NOISE);
  return { box, oneWay: gaining.flatMap(({ open, shut }) => [open, shut]) };
}

function settledRows({ program, balanceRowCount, regions, takers }: AuctionModel): number[] {
  const slacks = [
    ...regions
      .flat()
      .flatMap(({ constraints }) => constraints.flatMap(({ slack, noReliefSlack = slack }) => [slack, noReliefSlack])),
    ...takers.flatMap(({ exportSlack }) => exportSlack ?? []),
  ];
  return [...Array(balanceRowCount).keys(), ...slacks.map((slack) => program.rowOfSlack[slack])];
}

/** What makes a region intuitive is not all in the face, so the spreads on its borders stay as they are. */
function exchangeColumns({ regions }: AuctionModel): number[] {
  return regions
    .flat()
    .flatMap(({ exchanges }) => exchanges.flatMap((own) => flowEntries(own).map(([column]) => column)));
}

function holdEarnings(model: AuctionModel, face: DualFace, columns: number[]): void {
  for (const column of columns) {
    const entries = earningsEntries(model, face, column);
    const earned = activity(entries, face.start);
    face.program.addRow(entries, earned, earned);
  }
}
