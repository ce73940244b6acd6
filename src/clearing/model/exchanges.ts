// A region's positions, split over its borders.
import type { Region } from '../../market/market.js';
import type { Entry, Program } from '../../solver/program.js';
import { flowEntries, type LineColumns, scaled } from './model.js';

/** position = Σ exchanges out − Σ exchanges in. An intuitive border has a column for each direction. */
export function addExchanges(program: Program, region: Region, positions: Entry[][], reachMw: number): LineColumns[] {
  const sums = positions.map((entries: Entry[]): Entry[] => scaled(entries, -1));
  const exchanges = region.borders.map(({ from, to, intuitive }): LineColumns => {
    const forward = program.addColumn({ lower: intuitive ? 0 : -reachMw, upper: reachMw });
    const columns = { forward, backward: intuitive ? program.addColumn({ lower: 0, upper: reachMw }) : undefined };
    sums[region.zones.indexOf(from)].push(...flowEntries(columns, 1));
    sums[region.zones.indexOf(to)].push(...flowEntries(columns, -1));
    return columns;
  });
  for (const entries of sums) program.addRow(entries, 0, 0);
  return exchanges;
}
