// A reference price: the region cleared again as one zone. Its curves must deliver, net, what they delivered in the
// auction, which holds blocks, complex orders, losses and the exchanges with the outside as cleared.
import { coarsest, finest, periodCount } from '../../market/calendar.js';
import type { Book, Curve, Market, Zone, ZoneGroup } from '../../market/market.js';
import { noOrders } from '../../market/products/products.js';
import type { Result } from '../../market/result.js';
import { type Solver, SolverFailure } from '../../solver/highs.js';
import { solveWithDuals } from '../../solver/solve.js';
import { meanOver, rowsUnder } from '../model/balance.js';
import { buildModel } from '../model/build.js';
import { type AuctionModel, signOf } from '../model/model.js';
import { PRICE_NOISE } from '../pricing/dual-face.js';
import { findPrices } from '../pricing/prices.js';
import type { Solution } from './ledger.js';
import { round } from './round.js';

export function publishReferencePrices(
  solver: Solver,
  model: AuctionModel,
  solution: Solution,
): Result['referencePrices'] {
  const { market } = model;
  return market.referenceRegions.map((region: ZoneGroup): Result['referencePrices'][number] => {
    const mtu = coarsest(region.zones.map((zone: number): Zone['mtu'] => market.zones[zone].mtu));
    const merged = buildModel(asOneZone(market, region), false);
    const prices = clearAsOneZone(solver, merged, solution.matchedMw);
    const price = Array.from({ length: periodCount(market, mtu) }, (_: unknown, period: number): number => {
      const own = region.zones.map((zone): number => meanOver(rowsUnder(model, zone, mtu, period), solution.published));
      // A price that the zones already share is an equilibrium of the merged zone, and the one to show if there are many.
      const shared = Math.max(...own) - Math.min(...own) <= PRICE_NOISE;
      return round(shared ? own[0] : meanOver(rowsUnder(merged, 0, mtu, period), prices));
    });
    return { id: region.id, price };
  });
}

function asOneZone(market: Market, { zones: members }: ZoneGroup): Market {
  const zones = members.map((zone: number): Zone => market.zones[zone]);
  const zone: Zone = {
    ...zones[0],
    mtu: finest(zones.map(({ mtu }: Zone): Zone['mtu'] => mtu)),
    minPrice: Math.min(...zones.map(({ minPrice }: Zone): number => minPrice)),
    maxPrice: Math.max(...zones.map(({ maxPrice }: Zone): number => maxPrice)),
    curtailment: 'share',
    netPosition: undefined,
  };
  const books = market.books
    .filter((book: Book): boolean => members.includes(book.zone))
    .map(
      (book: Book): Book => ({
        ...book,
        zone: 0,
        ...noOrders(),
        curves: book.curves.filter(({ nationalPrice }) => nationalPrice === undefined),
      }),
    );
  return {
    ...market,
    zones: [zone],
    books,
    lines: [],
    lineSets: [],
    regions: [],
    balancingAreas: [],
    nationalPrices: [],
  };
}

function clearAsOneZone(solver: Solver, merged: AuctionModel, matchedMw: Map<Curve, number>): Float64Array {
  const { program, market } = merged;
  const netMwh = new Float64Array(merged.balanceRowCount);
  for (const curve of market.books.flatMap((book: Book): Curve[] => book.curves)) {
    const mwh = (signOf(curve.side) * (matchedMw.get(curve) ?? 0) * market.zones[0].mtu) / 60;
    for (const row of rowsUnder(merged, 0, curve.mtu, curve.period)) netMwh[row] += mwh;
  }
  netMwh.forEach((mwh: number, row: number): void => {
    program.lower[program.slack[row]] = mwh - RESIDUE_MWH;
    program.upper[program.slack[row]] = mwh + RESIDUE_MWH;
  });
  const point = solveWithDuals(solver, program);
  if (!point) throw new SolverFailure('HiGHS found no reference price, although the cleared volumes give one');
  return findPrices(solver, merged, point, program.box()).published;
}

/** The matched volumes carry rounding errors, which must not make the balance infeasible. */
const RESIDUE_MWH = 5e-8;
