// The curtailment rules that may cost welfare. Each becomes a floor under served price-taking volume, and the welfare
// program is solved again: a zone on its floor then has an equilibrium price at or beyond its limit, and shows the limit.
import { AT_BOUND, type Point } from '../../solver/convex.js';
import type { Solver } from '../../solver/highs.js';
import type { Lexicographic, Term } from '../../solver/lexicographic.js';
import { type Box, copyBox } from '../../solver/program.js';
import { energyEntries, netPositionMw, rowsUnder } from '../model/balance.js';
import { limitOf } from '../model/curves.js';
import { type AuctionModel, LARGE_NETWORK, type PriceTaker, signOf } from '../model/model.js';
import { holdStableFlows } from '../model/selection.js';
import { exportsWhileCurtailed, isCurtailed, runStages } from '../ties/restricted.js';
import { addSharing, extendPoint, minimiseAll, type Pool, poolsOf, shares } from '../ties/sharing.js';

/** Floors stay this far inside what the network allows, or rounding could make them infeasible. */
const EASE_MW = 2e-7;

/** In a large network, sharing moves nothing further than this from a curtailed period. Only ramps reach that far. */
const NEAR_MINUTES = 60;

export interface Floors {
  servedMw: Map<PriceTaker, number>;
  /** A solution that meets them. */
  witness: Float64Array;
}

/** Undefined when the optimum needs no floors, because the tie rules can do the sharing for free. */
export function curtailmentFloors(
  solver: Solver,
  model: AuctionModel,
  values: Float64Array,
  imposed: Box,
): Floors | undefined {
  if (!model.takers.some((taker: PriceTaker): boolean => isCurtailed(taker, values))) return undefined;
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
  if (!short && model.balanceRowCount > LARGE_NETWORK) fixFarFrom(model, pools, box, values);
  // Price-taking volume that has no part in this sharing gives up nothing for it.
  const pooled = new Set(pools.flatMap(({ takers }: Pool): PriceTaker[] => takers));
  if (!short) for (const { column } of open.filter((taker) => !pooled.has(taker))) box.lower[column] = values[column];
  const feasible = { program, box: program.extend(box), values: extendPoint(program, values, start) };
  const witness = runStages(solver, model, feasible, (stages: Lexicographic): void => {
    minimiseAll(stages, [reserved, ...sharing]);
  });

  const servedMw = new Map<PriceTaker, number>();
  for (const taker of unreserved) servedMw.set(taker, Math.min(taker.reservedMw, witness[taker.column]));
  for (const pool of pools) {
    const together = [values, witness].some(
      (own): boolean => curtailedIn(pool, own).filter((taker) => shares(model, taker)).length > 1,
    );
    if (!together && localImports(model, pool, values).length === 0) continue;
    for (const taker of pool.takers) servedMw.set(taker, witness[taker.column]);
  }
  for (const [taker, mw] of servedMw) servedMw.set(taker, mw > taker.volumeMw - 1e-9 ? taker.volumeMw : mw - EASE_MW);
  return servedMw.size > 0 ? { servedMw, witness } : undefined;
}

function fixFarFrom(model: AuctionModel, pools: Pool[], box: Box, values: Float64Array): void {
  const hours = [...new Set(pools.map(({ minute }: Pool): number => Math.floor(minute / 60)))];
  const near = new Uint8Array(model.balanceRowCount);
  model.market.zones.forEach((_: unknown, zone: number): void => {
    for (let hour = 0; hour < model.market.dayMinutes / 60; hour++) {
      if (hours.every((own: number): boolean => 60 * Math.abs(hour - own) > NEAR_MINUTES)) continue;
      for (const row of rowsUnder(model, zone, 60, hour)) near[row] = 1;
    }
  });
  values.forEach((value: number, column: number): void => {
    const rows = energyEntries(model, column);
    if (rows.length === 0 || rows.some(([row]): boolean => near[row] === 1)) return;
    box.lower[column] = value;
    box.upper[column] = value;
  });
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

/**
 * A `local` zone that exports while curtailed is barred from exporting. If that ends its curtailment, the bar may be
 * holding back spare energy too, so its price-taking volume is served in full instead.
 */
export class LocalBars {
  private readonly bars = new Map<PriceTaker, 'no-export' | 'served'>();

  get size(): number {
    return this.bars.size;
  }

  apply(box: Box): void {
    for (const [{ column, volumeMw, exportSlack = -1 }, bar] of this.bars) {
      if (bar === 'served') box.lower[column] = volumeMw;
      else box.lower[exportSlack] = 0;
    }
  }

  /** Returns whether any bar changed. */
  revise(model: AuctionModel, { values }: Point): boolean {
    let changed = false;
    for (const taker of model.takers) {
      if (taker.exportSlack === undefined) continue;
      const bar = this.bars.get(taker);
      if (!bar && exportsWhileCurtailed(taker, values)) this.bars.set(taker, 'no-export');
      else if (bar === 'no-export' && !isCurtailed(taker, values)) this.bars.set(taker, 'served');
      changed ||= this.bars.get(taker) !== bar;
    }
    return changed;
  }
}
