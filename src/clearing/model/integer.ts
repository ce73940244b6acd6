// The model's decisions as a MILP: a column of 0 or 1 for each branch, which imposes that branch's bounds.
import { type Entry, type Program, rangeOf } from '../../solver/program.js';
import type { AuctionModel } from './model.js';

export interface IntegerModel {
  /** The model's columns keep their numbers. */
  program: Program;
  /** By decision, then branch. */
  switches: number[][];
}

export function withIntegerDecisions({ program: source, decisions }: AuctionModel): IntegerModel {
  const program = source.copy();
  const switches = decisions.map(({ branches }) => {
    const own = branches.map(() => program.addColumn({ lower: 0, upper: 1 }));
    program.addRow(
      own.map((column): Entry => [column, 1]),
      1,
      1,
    );
    for (const column of new Set(branches.flat().map((bound) => bound.column))) {
      const row = source.rowOfSlack[column];
      const entries: Entry[] = row < 0 ? [[column, 1]] : source.entries(row);
      const range = rangeOf(entries, source);
      const bounds = branches.map((all) => all.find((bound) => bound.column === column) ?? range);
      const less = (side: 'lower' | 'upper'): Entry[] => [
        ...entries,
        ...bounds.map((bound, k): Entry => [own[k], -(Number.isFinite(bound[side]) ? bound : range)[side]]),
      ];
      program.addRow(less('lower'), 0, Infinity);
      program.addRow(less('upper'), -Infinity, 0);
    }
    return own;
  });
  return { program, switches };
}
