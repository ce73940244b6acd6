// No accepted order loses money at the published prices:
//
//   surplus + Σ transfers from its children − Σ transfers to its parents + shortfall ≥ 0,     transfers ≥ 0
//
// Transfers only run upward, and each euro goes to one parent. The prices are valid when no shortfall is needed.

import type { Lexicographic } from '../../solver/lexicographic.js';
import type { Box, Entry, Program } from '../../solver/program.js';
import { energyEntries } from '../model/balance.js';
import { type AuctionModel, scaled, type Unit } from '../model/model.js';
import { isAccepted } from '../model/selection.js';
import { askedEur, columnsOf } from './surplus.js';

/** Σ entries + shortfall ≥ least. */
export interface SoftRow {
  shortfall: number;
  slack: number;
}

/** Its shortfall is in EUR/MWh. */
export interface NoLossRow extends SoftRow {
  unit: number;
  energyMwh: number;
}

/** The solution that is being priced, and the bounds that were imposed on it. */
export interface Pricing {
  values: Float64Array;
  box: Box;
  /** The published price of each balance row whose equilibrium price lies beyond a limit. */
  held: Map<number, number>;
}

export function addSoftRow(program: Program, entries: Entry[], least: number): SoftRow {
  const shortfall = program.addColumn({ lower: 0, upper: Infinity });
  return { shortfall, slack: program.addRow([...entries, [shortfall, 1]], least, Infinity) };
}

export function minimiseShortfalls(stages: Lexicographic, rows: readonly SoftRow[]): void {
  stages.minimise(rows.map(({ shortfall }) => ({ column: shortfall, linear: 1 })));
}

/** `values`, extended to a feasible point by the shortfalls that they need. */
export function startWithShortfalls(
  program: Program,
  values: ArrayLike<number>,
  rows: readonly SoftRow[],
): Float64Array {
  const start = new Float64Array(program.columnCount);
  start.set(values);
  for (const { shortfall, slack } of rows) {
    start[shortfall] = Math.max(0, program.lower[slack] - program.activity(program.rowOfSlack[slack], start));
  }
  return start;
}

/**
 * `held` gives the published price of each balance row whose equilibrium price lies beyond a limit.
 * The units in `pool` may pay for each other, which no rule allows: it only serves to prove a loss.
 */
export function addNoLossRows(
  model: AuctionModel,
  program: Program,
  values: Float64Array,
  held: Map<number, number>,
  pool: number[],
): NoLossRow[] {
  const transfers = new Map<number, Entry[]>();
  model.units.forEach(({ column }: Unit, index: number): void => {
    if (isAccepted(values[column])) transfers.set(index, []);
  });
  for (const [child, own] of transfers) {
    const next = pool.includes(child) ? [pool[(pool.indexOf(child) + 1) % pool.length]] : [];
    for (const parent of [...model.units[child].parents, ...next]) {
      const transfer = program.addColumn({ lower: 0, upper: Infinity });
      own.push([transfer, -1]);
      transfers.get(parent)?.push([transfer, 1]);
    }
  }
  return [...transfers].map(([index, entries]: [number, Entry[]]): NoLossRow => {
    const unit = model.units[index];
    const asked = columnsOf(unit).map((column): Entry => [column, askedEur(model, unit, column)]);
    return { unit: index, ...addGainRow(model, program, { values, held }, asked, entries) };
  });
}

/** `asked` is the cost of a unit of each of an order's columns, and `entries` its transfers. */
export function addGainRow(
  model: AuctionModel,
  program: Program,
  { values, held }: Omit<Pricing, 'box'>,
  asked: Entry[],
  entries: Entry[],
): Omit<NoLossRow, 'unit'> {
  let neededEur = 0;
  let energyMwh = 0;
  for (const [column, eur] of asked) {
    neededEur += values[column] * eur;
    for (const [row, mwh] of energyEntries(model, column)) {
      const limit = held.get(row);
      if (limit === undefined) entries.push([row, values[column] * mwh]);
      else neededEur -= values[column] * mwh * limit;
      energyMwh += values[column] * Math.abs(mwh);
    }
  }
  energyMwh = Math.max(energyMwh, 1);
  return { energyMwh, ...addSoftRow(program, scaled(entries, 1 / energyMwh), neededEur / energyMwh) };
}
