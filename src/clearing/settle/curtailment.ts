// The curtailment rules that may cost welfare. Each becomes a floor under served price-taking volume, and the welfare
// program is solved again: a zone on its floor then has an equilibrium price at or beyond its limit, and shows the limit.
import { AT_BOUND } from '../../solver/convex.js';
import type { Solver } from '../../solver/highs.js';
import type { Term } from '../../solver/lexicographic.js';
import { type Box, copyBox, type Point } from '../../solver/program.js';
import { netPositionMw } from '../model/balance.js';
import { type AuctionModel, limitOf, type PriceTaker, signOf } from '../model/model.js';
import { holdStableFlows } from '../model/selection.js';
import { optimalFace } from '../ties/face.js';
import { isCurtailed, runStages } from '../ties/restricted.js';
import { addSharing, extendPoint, leastCurtailment, minimiseAll, type Pool, poolsOf, shares } from '../ties/sharing.js';
import type { Surroundings } from './surroundings.js';

/** Floors stay this far inside what the network allows, or rounding could make them infeasible. */
const EASE_MW = 2e-7;

export interface Floors {
  servedMw: Map<PriceTaker, number>;
  /** A solution that meets them within the surroundings. */
  witness: Float64Array;
}

/**
 * The fairest floors that the surroundings of the curtailed zones allow; those are added to `surroundings`.
 * Undefined when the optimum needs no floors, because the tie rules can do the sharing for free.
 */
export function curtailmentFloors(
  solver: Solver,
  model: AuctionModel,
  optimum: Point,
  imposed: Box,
  surroundings: Surroundings,
): Floors | undefined {
  const { values } = optimum;
  const open = model.takers.filter(({ column, volumeMw }): boolean => model.program.lower[column] < volumeMw);
  const unreserved = open.filter(({ column, reservedMw }): boolean => model.program.lower[column] < reservedMw);
  const short = unreserved.some(({ column, reservedMw }): boolean => values[column] < reservedMw - AT_BOUND);
  const pools = poolsOf(model, open).filter(
    (pool: Pool): boolean => curtailedIn(pool, values).length > 0 && sharingMayCost(model, pool, values),
  );
  if (pools.length === 0 && !short) return undefined;

  const program = model.program.copy();
  const start = new Map<number, number>();
  const sharing = addSharing(model, program, pools, start);
  const reserved = unreserved.map(
    ({ column, reservedMw }): Term => ({ column, absolute: 1, band: [reservedMw, Infinity] }),
  );
  const box = copyBox(imposed);
  holdStableFlows(model, box, values);
  // Price-taking volume that has no part in this sharing gives up nothing for it.
  const pooled = new Set(pools.flatMap(({ takers }: Pool): PriceTaker[] => takers));
  if (!short) for (const { column } of open.filter((taker) => !pooled.has(taker))) box.lower[column] = values[column];
  if (short) surroundings.includeAll();
  else surroundings.include([...pooled].map(({ zone, period }) => model.firstBalanceRow[zone] + period));
  surroundings.relax(box, values);
  const feasible = { program, box: program.extend(box), values: extendPoint(program, values, start) };
  const witness = runStages(solver, model, feasible, (stages) => minimiseAll(stages, [reserved, ...sharing]));

  const servedMw = new Map<PriceTaker, number>();
  for (const taker of unreserved) servedMw.set(taker, Math.min(taker.reservedMw, witness[taker.column]));
  const together = (pool: Pool, own: Float64Array): boolean =>
    curtailedIn(pool, own).filter((taker) => shares(model, taker)).length > 1;
  const isUnfair = (pool: Pool, own: Float64Array): boolean =>
    together(pool, own) || localImports(model, pool, own).length > 0;
  // Which optimum the solver came to must not decide that a pool needs floors, so the tie rules get their turn first.
  const doubtful = pools.filter((pool) => !together(pool, witness) && isUnfair(pool, values));
  const underTieRules = (): Float64Array => {
    const face = { ...feasible, box: program.extend(optimalFace(model, optimum, imposed)) };
    const objectives = [...leastCurtailment(model, [...pooled]), ...sharing];
    return runStages(solver, model, face, (stages) => minimiseAll(stages, objectives));
  };
  const tied = doubtful.length > 0 ? underTieRules() : values;
  for (const pool of pools) {
    if (!together(pool, witness) && !(doubtful.includes(pool) && isUnfair(pool, tied))) continue;
    for (const taker of pool.takers) servedMw.set(taker, witness[taker.column]);
  }
  for (const [taker, mw] of servedMw) servedMw.set(taker, mw > taker.volumeMw - 1e-9 ? taker.volumeMw : mw - EASE_MW);
  return servedMw.size > 0 ? { servedMw, witness } : undefined;
}

function curtailedIn({ takers }: Pool, values: Float64Array): PriceTaker[] {
  return takers.filter((taker: PriceTaker): boolean => isCurtailed(taker, values));
}

/** Over lines between zones with one limit, moving curtailment around is free. */
function sharingMayCost(model: AuctionModel, pool: Pool, values: Float64Array): boolean {
  const limits = new Set(pool.takers.map(({ zone, side }): number => limitOf(model.market.zones[zone], side)));
  if (pool.takers.length > 1 && (pool.flowBased || limits.size > 1)) return true;
  const costlyLines = model.lines.some((periods): boolean => periods.some(({ backward }) => backward !== undefined));
  // So is undoing a `local` zone's import, as far as its own price-taking volume can give way and moving it is free.
  return localImports(model, pool, values).some(([zone, mw]: [number, number]): boolean => {
    const own = pool.takers.find((taker: PriceTaker): boolean => taker.zone === zone);
    return !own || costlyLines || mw > values[own.column] - own.reservedMw + AT_BOUND;
  });
}

/** What each `local` zone takes from the network while another zone of the pool is curtailed. */
function localImports(model: AuctionModel, pool: Pool, values: Float64Array): [zone: number, mw: number][] {
  const { zones } = model.market;
  const curtailed = curtailedIn(pool, values);
  return pool.zones
    .filter(
      (zone: number): boolean => zones[zone].curtailment === 'local' && curtailed.some((taker) => taker.zone !== zone),
    )
    .map((zone: number): [number, number] => {
      const period = Math.floor(pool.minute / zones[zone].mtu);
      return [zone, signOf(curtailed[0].side) * netPositionMw(model, zone, period, values)];
    })
    .filter(([, mw]: [number, number]): boolean => mw > 10 * AT_BOUND);
}
