// Proves that an exchange which the network forces can be intuitive under no selection at all.
//
// It branches on complementarity in one hour. Only that hour's curves and network answer to its prices, while every other
// order may take any volume. That admits every valid result, so where it finds no equilibrium there is none.

import { ConvexModel } from '../../solver/convex.js';
import type { Solver } from '../../solver/highs.js';
import type { Box } from '../../solver/program.js';
import { buildModel } from '../model/build.js';
import { forcingLimits } from '../model/forcing.js';
import type { AuctionModel, ModelledMarket } from '../model/model.js';
import { columnsBesideCurves } from '../model/model.js';
import { branchOnComplementarity } from '../settle/equilibrium/branching.js';
import type { Mask } from '../settle/equilibrium/parts.js';
import { reroute } from '../settle/intuitive.js';
import { SETUP_WORK_PER_ELEMENT } from '../settle/settle.js';

const WORK = { inAll: 2e6, perHour: 5e5 };

/** An hour of the day, from 0, that has no intuitive prices. Undefined when that could not be shown of any. */
export function hourWithoutPrices(solver: Solver, market: ModelledMarket): number | undefined {
  if (market.regions.every(({ mode }) => mode === 'plain')) return undefined;
  const model = buildModel(market, false);
  const { program } = model;
  const setupWork = SETUP_WORK_PER_ELEMENT * (program.columnCount + program.rowValues.length);
  if (setupWork > WORK.inAll || forcingLimits(model).length === 0) return undefined;
  const [volumes, box, deadline] = [program.box(), withOrdersUnpriced(model), solver.work + WORK.inAll];
  const convex = new ConvexModel(solver, program, volumes);
  try {
    const optimum = convex.solve(volumes);
    const adverse = optimum && reroute(solver, model, { ...optimum, values: optimum.values.slice() }, volumes);
    const hours = market.regions.flatMap(({ mtu }, index) =>
      model.regions[index].flatMap((at, period) => (adverse?.has(at) ? [Math.floor((period * mtu) / 60)] : [])),
    );
    return [...new Set(hours)].find((hour) => {
      if (solver.work >= deadline) return false;
      const focus = hourOf(model, box, hour);
      const quest = { deadline: solver.work + WORK.perHour, cutoffEur: () => -Infinity, found: () => false };
      const scope = { box, volumes, focus, repairable: focus };
      return branchOnComplementarity({ solver, model, convex }, scope, quest) === -Infinity;
    });
  } catch (error) {
    if (solver.survives(error)) return undefined;
    throw error;
  } finally {
    convex.dispose();
  }
}

/** A fixed column demands nothing of prices. */
function withOrdersUnpriced(model: AuctionModel): Box {
  const box = model.program.box();
  const bids = model.national.flatMap(({ demands }) => demands.map(({ column }) => column));
  const columns = [...columnsBesideCurves(model), ...bids];
  for (const column of columns) box.upper[column] = box.lower[column];
  return box;
}

/** The open columns that trade in an hour or are tied to it alone, with the slack of every row that they stand in. */
function hourOf({ program, market, firstBalanceRow }: AuctionModel, box: Box, hour: number): Mask {
  const openIn = (row: number): number[] =>
    program.entries(row).flatMap(([column]) => (box.lower[column] < box.upper[column] ? [column] : []));
  const [reached, elsewhere] = [new Set<number>(), new Set<number>()];
  market.zones.forEach(({ mtu }, zone) => {
    for (let period = 0; period * mtu < market.dayMinutes; period++) {
      const row = firstBalanceRow[zone] + period;
      if (Math.floor((period * mtu) / 60) === hour) reached.add(row);
      else for (const column of openIn(row)) elsewhere.add(column);
    }
  });
  const { starts, rows } = program.columns();
  const mask = new Uint8Array(program.columnCount);
  for (const row of reached) {
    mask[program.slack[row]] = 1;
    const columns = openIn(row);
    if (columns.some((column) => elsewhere.has(column))) continue;
    for (const column of columns) {
      mask[column] = 1;
      for (const own of rows.subarray(starts[column], starts[column + 1])) reached.add(own);
    }
  }
  return mask;
}
