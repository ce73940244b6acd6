// How prices answer a change of supply, to first order:  Δprice = −(A D Aᵀ)⁻¹ Δsupply,
// where D is how far each column moves for a unit of its earnings. Curves are smoothed over a band of prices, and a
// limit that almost binds counts as a soft one. This only guides the search; nothing published rests on it.
import { Equations, HELD } from '../../../solver/interior/equations.js';
import { NewtonSystem } from '../../../solver/interior/newton-system.js';
import { waterValuesOf } from '../../../solver/interior/water-values.js';
import { clamp, type Entry, gather, type Point, type Program, type Reservoir } from '../../../solver/program.js';
import { flowsAt, reservoirFlows } from '../../../solver/reservoir.js';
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
/** In EUR/MWh. With a wider band, a reservoir's flows would tie every period to every other. */
const WIDEST_STORED_BAND = 1;
const SAME_WATER_VALUE = 1e-3;

/** MWh into balance rows. */
export interface Supply {
  rows: number[];
  mwh: number[];
}

/** Returns the fall in each balance row's price that extra supply causes. */
export type Response = (supply: Supply) => Float64Array;

export function priceResponse(problem: Problem, reference: Reference, bandEurPerMwh: number): Response {
  const { program } = problem;
  const elasticities = elasticitiesOf(problem, reference, bandEurPerMwh);
  const { rowStarts, rowColumns, rowValues } = program;
  const places = new Int32Array(program.columnCount).fill(HELD);
  const moving: number[] = [];
  const rows = rowsInSight(problem, reference);
  const spells = program.reservoirs.flatMap((reservoir) => spellsOf(program, reservoir, reference.duals));
  const live = spells.filter((flows) => flows.some(([column]) => elasticities[column] > 0));
  const equations = new Equations(rows.length + live.length);
  const add = (column: number, value: number): void => {
    if (elasticities[column] > 0 && places[column] === HELD) places[column] = moving.push(column) - 1;
    equations.add(places[column], value, 0);
  };
  for (const row of rows) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) add(rowColumns[k], rowValues[k]);
    add(program.slack[row], -1);
    equations.close();
  }
  for (const flows of live) {
    for (const [column, value] of flows) add(column, value);
    equations.close();
  }
  const matrix = equations.matrix(moving.length);
  const system = new NewtonSystem(matrix, equations.rhs.length, gather(elasticities, moving), LEAST_ELASTICITY);
  system.factorise();
  // The balance rows come first in the program and are all kept, so they have the same numbers here.
  return (supply: Supply): Float64Array => {
    const falls = new Float64Array(system.factors.size);
    for (let k = 0; k < supply.rows.length; k++) falls[supply.rows[k]] += supply.mwh[k];
    system.factors.solve(falls);
    return falls;
  };
}

/** A flow-based row is in MWh, and every other limit in MW. */
function unitOf({ lazyGroup }: Program, row: number): number {
  return lazyGroup[row] > 0 ? 0.25 : 1;
}

/** Without those of reservoirs, and the limits on orders' switches. */
function rowsInSight({ program, units }: Problem, { values, box }: Reference): number[] {
  const switches = new Set(units.map(({ column }) => column));
  const stored = new Set(program.reservoirs.flatMap(({ slacks }) => slacks));
  return [...program.slack.keys()].filter((row) => {
    const slack = program.slack[row];
    const room = Math.min(values[slack] - box.lower[slack], box.upper[slack] - values[slack]);
    if (stored.has(slack) || room > OUT_OF_SIGHT_MW * unitOf(program, row)) return false;
    return box.lower[slack] === box.upper[slack] || !program.entries(row).some(([column]) => switches.has(column));
  });
}

/** By column, slacks included: D. */
function elasticitiesOf(problem: Problem, { values, duals, box }: Reference, bandEurPerMwh: number): Float64Array {
  const { program, units, zonePeriods } = problem;
  const earnings = program.earnings(duals);
  const softness = (column: number, hours: number, unit: number): number => {
    const loss = program.cost[column] - earnings[column];
    const stiffness = (rent: number, room: number): number =>
      (Math.max(rent, 0) + (FRICTION * hours) / unit) / (clamp(room, 0, 1e4) + CUSHION_MW * unit);
    return (
      1 / (stiffness(loss, values[column] - box.lower[column]) + stiffness(-loss, box.upper[column] - values[column]))
    );
  };
  const owners = ownersOf(problem);
  const switches = new Set(units.map(({ column }) => column));
  const takers = new Set(zonePeriods.flatMap((own) => own.takers.map(({ column }) => column)));
  const stored = new Set(reservoirFlows(program));
  const { starts, rows, values: coefficients } = program.columns();
  return earnings.map((earned, column) => {
    if (switches.has(column) || box.upper[column] <= box.lower[column]) return 0;
    if (program.rowOfSlack[column] >= 0) return softness(column, 0.25, unitOf(program, program.rowOfSlack[column]));
    let mwh = 0;
    for (let k = starts[column]; k < starts[column + 1] && rows[k] < zonePeriods.length; k++)
      mwh += Math.abs(coefficients[k]);
    const hours = Math.min(mwh, 1) || 1;
    const band = Math.min(bandEurPerMwh, stored.has(column) ? WIDEST_STORED_BAND : Infinity) * hours;
    const curve = program.curve[column];
    if (curve) return (curve.mostAt(earned + band) - curve.leastAt(earned - band)) / (2 * band);
    if (owners[column] < 0 && !takers.has(column) && !stored.has(column)) return softness(column, hours, 1);
    return Math.abs(program.cost[column] - earned) > band ? 0 : (box.upper[column] - box.lower[column]) / (2 * band);
  });
}

/** The flows of each run of stages with one water value. Its level stays the same at either end. */
function spellsOf(program: Program, reservoir: Reservoir, duals: Float64Array): Entry[][] {
  const waterValues = waterValuesOf(program, reservoir, duals);
  const spells: Entry[][] = [];
  for (const stage of reservoir.slacks.keys()) {
    if (stage === 0 || Math.abs(waterValues[stage] - waterValues[stage - 1]) > SAME_WATER_VALUE) spells.push([]);
    spells[spells.length - 1].push(...flowsAt(reservoir, stage));
  }
  return spells;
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
