// With a selection fixed, the welfare program falls into parts that no open column joins, most often one for each period.
// Only the no-loss rule ties their prices together.
import { DisjointSets } from '../../../solver/disjoint-sets.js';
import type { Box } from '../../../solver/program.js';
import { energyEntries } from '../../model/balance.js';
import type { AuctionModel } from '../../model/model.js';
import { isAccepted } from '../../model/selection.js';
import { columnsOf, familyOf } from '../../pricing/surplus.js';

/** By column, slacks included: 1 where it is in the set. */
export type Mask = Uint8Array;

export class Parts {
  private readonly sets: DisjointSets;

  constructor(
    private readonly model: AuctionModel,
    private readonly box: Box,
  ) {
    const { columnCount, rowCount, rowStarts, rowColumns, slack } = model.program;
    this.sets = new DisjointSets(columnCount);
    for (let row = 0; row < rowCount; row++) {
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
        if (box.lower[rowColumns[k]] < box.upper[rowColumns[k]]) this.sets.join(rowColumns[k], slack[row]);
      }
    }
  }

  /** One column from each part that holds any of these. */
  representatives(columns: number[]): number[] {
    return [...new Set(columns.map((column) => this.sets.find(column)))];
  }

  /** The parts that hold any of these columns. */
  around(columns: number[]): Mask {
    const wanted = new Set(this.representatives(columns));
    return new Uint8Array(this.model.program.columnCount).map((_, column) =>
      Number(wanted.has(this.sets.find(column))),
    );
  }

  /** The decisions that bound a column in any row of these parts, with their orders' families. Directions are left out. */
  decisionsOn(mask: Mask): number[] {
    const { model } = this;
    const { starts, rows } = model.program.columns();
    const touches = (column: number): boolean =>
      mask[column] === 1 ||
      rows.subarray(starts[column], starts[column + 1]).some((row) => mask[model.program.slack[row]]);
    const named = model.decisions.flatMap(({ kind, branches }, index) => {
      const columns = branches.flat().map(({ column }) => column);
      if (kind === 'direction' || !columns.some(touches)) return [];
      return kind === 'order' ? familyOf(model, index) : [index];
    });
    return [...new Set(named)].sort((a, b) => a - b);
  }

  /** The slacks of the balance rows in which accepted orders trade. */
  ofAcceptedOrders(): number[] {
    const { model, box } = this;
    return model.units
      .filter(({ column }) => isAccepted(box.lower[column]))
      .flatMap(columnsOf)
      .flatMap((column) => energyEntries(model, column).map(([row]) => model.program.slack[row]));
  }
}
