// The rows around some zone-periods: all that the network ties to them at the same time, and the limits among those.
// A program that keeps only these rows is a relaxation, so a solution of it that the rest can follow is an optimum.
import type { Box } from '../../solver/program.js';
import { reservoirColumns } from '../../solver/reservoir.js';
import type { AuctionModel } from '../model/model.js';
import { columnsOf } from '../pricing/surplus.js';

const BROKEN = 1e-7;

export class Surroundings {
  private readonly rows: Uint8Array;
  /** By column: whether it stands in one of the rows. */
  private readonly columns: Uint8Array;
  private readonly ofOrders: Uint8Array;
  /** By flow: all columns of its reservoir, which comes in whole, without the rows of its other periods. */
  private readonly reservoirOf = new Map<number, number[]>();

  constructor(private readonly model: AuctionModel) {
    const { rowCount, columnCount } = model.program;
    this.rows = new Uint8Array(rowCount);
    this.columns = new Uint8Array(columnCount);
    this.ofOrders = new Uint8Array(columnCount);
    for (const unit of model.units) for (const column of columnsOf(unit)) this.ofOrders[column] = 1;
    for (const reservoir of model.program.reservoirs) {
      const columns = reservoirColumns(reservoir);
      for (const column of columns) {
        this.ofOrders[column] = 1;
        this.reservoirOf.set(column, columns);
      }
    }
  }

  /** Takes in these rows, and each equation that a column of the network leads to. */
  include(seeds: Iterable<number>): void {
    const { program } = this.model;
    const { starts, rows } = program.columns();
    const queue = new Set(seeds);
    for (const row of queue) {
      if (this.rows[row]) continue;
      this.rows[row] = 1;
      for (let k = program.rowStarts[row]; k < program.rowStarts[row + 1]; k++) {
        const column = program.rowColumns[k];
        if (this.columns[column]) continue;
        this.columns[column] = 1;
        for (const own of this.reservoirOf.get(column) ?? []) this.columns[own] = 1;
        for (let i = starts[column]; i < starts[column + 1] && !this.ofOrders[column]; i++) {
          const slack = program.slack[rows[i]];
          if (program.lower[slack] === program.upper[slack]) queue.add(rows[i]);
        }
      }
    }
  }

  includeAll(): void {
    this.rows.fill(1);
    this.columns.fill(1);
  }

  /** Lifts the rows outside, and holds the columns outside at `values`. */
  relax(box: Box, values: Float64Array): void {
    const { program } = this.model;
    const isInside = (column: number): boolean => this.columns[column] === 1 || box.lower[column] === box.upper[column];
    for (let row = 0; row < program.rowCount; row++) {
      let inside = true;
      for (let k = program.rowStarts[row]; inside && k < program.rowStarts[row + 1]; k++) {
        inside = isInside(program.rowColumns[k]);
      }
      if (inside) continue;
      box.lower[program.slack[row]] = -Infinity;
      box.upper[program.slack[row]] = Infinity;
    }
    for (let column = 0; column < program.columnCount; column++) {
      if (this.columns[column] || program.rowOfSlack[column] >= 0) continue;
      box.lower[column] = values[column];
      box.upper[column] = values[column];
    }
  }

  /** Takes in the rows outside whose bounds `values` break. Returns whether there was any. */
  includeBroken({ lower, upper }: Box, values: Float64Array): boolean {
    const broken = this.model.program.slack.flatMap((slack, row) =>
      !this.rows[row] && Math.max(lower[slack] - values[slack], values[slack] - upper[slack]) > BROKEN ? [row] : [],
    );
    this.include(broken);
    return broken.length > 0;
  }
}
