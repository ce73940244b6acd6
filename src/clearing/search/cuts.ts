// A cut names decisions that cannot all keep their branches. The fewer it names, the more selections it rules out.
import { DisjointSets } from '../../solver/disjoint-sets.js';
import type { Box } from '../../solver/program.js';
import { energyEntries } from '../model/balance.js';
import { type AuctionModel, ON, type Selection, UNDECIDED, type Unit } from '../model/model.js';
import type { Loss } from '../pricing/prices.js';
import { columnsOf, familyOf } from '../pricing/surplus.js';
import type { Candidate } from '../settle/settle.js';

export type Cut = [decision: number, branch: number][];

export function rulesOut(cut: Cut, selection: Selection): boolean {
  return cut.every(([index, branch]) => selection[index] === branch);
}

export function cutOf(selection: Selection, decisions: Iterable<number> = selection.keys()): Cut {
  return [...decisions]
    .filter((index: number): boolean => selection[index] !== UNDECIDED)
    .map((index: number): [number, number] => [index, selection[index]]);
}

/**
 * An order's loss depends only on the part of the program that its prices belong to, so the cut names only the
 * decisions that touch that part. Where the part is a plain network, more supply never raises a price; a change
 * that can only deepen the loss is then left out too.
 */
export function cutsForLosses(model: AuctionModel, { selection, box, prices }: Candidate): Cut[] {
  const parts = partsOf(model, box);
  const rowsOfDecision = model.decisions.map((_: unknown, index: number): number[] => rowsTouched(model, index));
  const cuts = prices.losses.map(({ unit, entangled }: Loss): Cut => {
    const inPart = new Set(
      entangled.flatMap((own: number): number[] => rowsOfDecision[own].map((row) => parts.find(row))),
    );
    const holds = (row: number): boolean => inPart.has(parts.find(row));
    const side = entangled.length === 1 ? simpleSide(model, model.units[unit]) : 0;
    const monotone =
      side !== 0 && isPlainNetwork(model, box, holds) && model.units[unit].complex?.order.variableTerm === undefined;
    const named = new Set(entangled.flatMap((own: number): number[] => familyOf(model, own)));
    rowsOfDecision.forEach((rows: number[], index: number): void => {
      if (!rows.some(holds)) return;
      const own = monotone && index < model.units.length ? simpleSide(model, model.units[index]) : 0;
      const deepensLoss = own !== 0 && (own === side) !== (selection[index] === ON);
      if (!deepensLoss) named.add(index);
    });
    return cutOf(
      selection,
      [...named].sort((a: number, b: number): number => a - b),
    );
  });
  return [...new Map(cuts.map((cut: Cut): [string, Cut] => [cut.join(), cut])).values()];
}

function isBounded({ program }: AuctionModel, box: Box, row: number): boolean {
  return box.lower[program.slack[row]] > -Infinity || box.upper[program.slack[row]] < Infinity;
}

function boundedRowsOf(model: AuctionModel, box: Box, column: number): [row: number, coefficient: number][] {
  const { starts, rows, values } = model.program.columns();
  const found: [number, number][] = [];
  for (let k = starts[column]; k < starts[column + 1]; k++)
    if (isBounded(model, box, rows[k])) found.push([rows[k], values[k]]);
  return found;
}

/** Rows, joined wherever a column that can move stands in both. */
function partsOf(model: AuctionModel, box: Box): DisjointSets {
  const parts = new DisjointSets(model.program.rowCount);
  for (let column = 0; column < model.program.columnCount; column++) {
    if (box.upper[column] <= box.lower[column]) continue;
    const rows = boundedRowsOf(model, box, column);
    for (const [row] of rows) parts.join(row, rows[0][0]);
  }
  return parts;
}

function rowsTouched({ program, decisions }: AuctionModel, index: number): number[] {
  const { starts, rows } = program.columns();
  const touched = new Set<number>();
  for (const { column } of decisions[index].branches.flat()) {
    if (program.rowOfSlack[column] >= 0) touched.add(program.rowOfSlack[column]);
    for (let k = starts[column]; k < starts[column + 1]; k++) touched.add(rows[k]);
  }
  return [...touched];
}

/** +1 or −1 for a unit that only sells or only buys, and whose periods do not depend on each other; otherwise 0. */
function simpleSide(model: AuctionModel, unit: Unit): number {
  const order = unit.complex?.order;
  if (order && Math.min(order.gradientUpMw, order.gradientDownMw) < Infinity) return 0;
  if (unit.minRatio < 1) return 0;
  const signs = new Set(
    columnsOf(unit).flatMap((column) => energyEntries(model, column).map(([, mwh]) => Math.sign(mwh))),
  );
  return signs.size === 1 ? [...signs][0] : 0;
}

/** Only balance rows of zones with the same limits and curtailment, joined by columns that move energy unchanged. */
function isPlainNetwork(model: AuctionModel, box: Box, holds: (row: number) => boolean): boolean {
  const [first, ...others] = model.market.zones;
  const alike = others.every(({ minPrice, maxPrice }) => minPrice === first.minPrice && maxPrice === first.maxPrice);
  if (!alike || !model.reserves || model.market.zones.some(({ curtailment }) => curtailment === 'local')) return false;
  for (let column = 0; column < model.program.columnCount; column++) {
    if (box.upper[column] <= box.lower[column]) continue;
    const rows = boundedRowsOf(model, box, column);
    if (rows.length === 0 || !holds(rows[0][0])) continue;
    if (rows.length > 2 || rows.some(([row]): boolean => row >= model.balanceRowCount)) return false;
    if (rows.length === 2 && rows[0][1] !== -rows[1][1]) return false;
  }
  return true;
}
