// How prices answer a change of supply, to first order:  Δprice = −(A D Aᵀ)⁻¹ Δsupply,
// where D is how far each column moves for a unit of its earnings. Curves are smoothed over a band of prices, and a
// limit that almost binds counts as a soft one. This only guides the search; nothing published rests on it.
import type { Point } from '../../../solver/convex.js';
import { SparseLu, SparseMatrix } from '../../../solver/sparse-lu.js';
import { ownersOf, type Problem, type Terms } from '../problem.js';
import type { Reference } from './submarket.js';

/** A limit is felt from about this far away. */
const CUSHION_MW = 2;
/** In EUR/MWh: what it costs to use up the room that a flow has left. */
const FRICTION = 0.2;
/** A row further than this from its bounds is left out. */
const OUT_OF_SIGHT_MW = 40;
/** Stands in for the elasticity of a zone that has none. */
const LEAST_ELASTICITY = 1e-3;

/** MWh into balance rows. */
export interface Supply {
  rows: number[];
  mwh: number[];
}

/** Returns the fall in each balance row's price that extra supply causes. */
export type Response = (supply: Supply) => Float64Array;

export function priceResponse(problem: Problem, { values, duals, box }: Reference, bandEurPerMwh: number): Response {
  const { program, units, zonePeriods } = problem;
  const earnings = program.earnings(duals);
  const softness = (column: number, hours: number, unit: number): number => {
    const loss = program.cost[column] - earnings[column];
    const stiffness = (rent: number, room: number): number =>
      (Math.max(rent, 0) + (FRICTION * hours) / unit) / (Math.min(room, 1e4) + CUSHION_MW * unit);
    return (
      1 / (stiffness(loss, values[column] - box.lower[column]) + stiffness(-loss, box.upper[column] - values[column]))
    );
  };

  const matrix = new SparseMatrix();
  const indexOfRow = new Int32Array(program.rowCount).fill(-1);
  const switches = new Set(units.map(({ column }): number => column));
  program.slack.forEach((slack: number, row: number): void => {
    const room = Math.min(values[slack] - box.lower[slack], box.upper[slack] - values[slack]);
    const fixed = box.lower[slack] === box.upper[slack];
    // A flow-based row is in MWh, and every other limit in MW.
    const unit = program.lazyGroup[row] > 0 ? 0.25 : 1;
    if (room > OUT_OF_SIGHT_MW * unit) return;
    if (!fixed && program.entries(row).some(([column]): boolean => switches.has(column))) return;
    indexOfRow[row] = matrix.grow();
    matrix.add(indexOfRow[row], indexOfRow[row], fixed ? LEAST_ELASTICITY : softness(slack, 0.25, unit));
  });
  const owners = ownersOf(problem);
  const takers = new Set(zonePeriods.flatMap((own) => own.takers.map(({ column }) => column)));
  const { starts, rows, values: coefficients } = program.columns();
  for (let column = 0; column < program.columnCount; column++) {
    if (switches.has(column) || starts[column] === starts[column + 1] || box.upper[column] <= box.lower[column])
      continue;
    let mwh = 0;
    for (let k = starts[column]; k < starts[column + 1] && rows[k] < zonePeriods.length; k++)
      mwh += Math.abs(coefficients[k]);
    const hours = Math.min(mwh, 1) || 1;
    const band = bandEurPerMwh * hours;
    const curve = program.curve[column];
    let elasticity: number;
    if (curve)
      elasticity = (curve.mostAt(earnings[column] + band) - curve.leastAt(earnings[column] - band)) / (2 * band);
    else if (owners[column] < 0 && !takers.has(column)) elasticity = softness(column, hours, 1);
    else if (Math.abs(program.cost[column] - earnings[column]) > band) continue;
    else elasticity = (box.upper[column] - box.lower[column]) / (2 * band);
    for (let k = starts[column]; k < starts[column + 1]; k++) {
      for (let l = starts[column]; l < starts[column + 1] && indexOfRow[rows[k]] >= 0; l++) {
        if (indexOfRow[rows[l]] >= 0)
          matrix.add(indexOfRow[rows[k]], indexOfRow[rows[l]], elasticity * coefficients[k] * coefficients[l]);
      }
    }
  }
  const size = matrix.size;
  const factors = new SparseLu(matrix);
  // The balance rows come first in the program and are all kept, so they have the same numbers here.
  return (supply: Supply): Float64Array => {
    const rhs = new Float64Array(size);
    for (let k = 0; k < supply.rows.length; k++) rhs[supply.rows[k]] += supply.mwh[k];
    return factors.solve(rhs);
  };
}

/** By unit, on demand: how much less its schedule in `point`, or its whole profile, earns for being accepted. */
export function ownPressures(problem: Problem, point: Point): (unit: number) => number {
  const known = new Map<number, number>();
  let respond: Response | undefined;
  const measure = ({ rows, mwh, schedules, column }: Terms): number => {
    respond ??= priceResponse(problem, { ...point, box: problem.program.box(), valid: false }, 1);
    const supply = { rows: [...rows], mwh: [...mwh] };
    for (const own of schedules) {
      const mw = own.columns.reduce((sum, step) => sum + point.values[step], 0) / Math.max(point.values[column], 1e-3);
      supply.rows.push(...own.rows);
      supply.mwh.push(...own.rows.map(() => own.mwh * mw));
    }
    return worthAt(supply, respond(supply));
  };
  return (unit) => known.get(unit) ?? known.set(unit, measure(problem.units[unit])).get(unit) ?? 0;
}

export function worthAt({ rows, mwh }: Supply, prices: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < rows.length; k++) sum += mwh[k] * prices[rows[k]];
  return sum;
}
