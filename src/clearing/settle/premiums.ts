// Through a flow-based region, sharing may give up many MW in one zone for a single MW in another, so the first MW that
// is curtailed there can cost far more than its price limit. A premium on serving it shows that to a relaxation.
import { hoursOf } from '../../market/calendar.js';
import type { AuctionModel } from '../model/model.js';
import { isCurtailed } from '../ties/restricted.js';

/** In spans between a zone's price limits. */
const PREMIUM = 10;

/**
 * Surcharges on the price-taking volume in flow-based regions that `relaxed` serves in full.
 * Undefined unless `values` curtail some of it.
 */
export function servicePremiums(
  { market, takers, program }: AuctionModel,
  relaxed: Float64Array,
  values: Float64Array,
): Map<number, number> | undefined {
  const meshed = new Set(market.regions.flatMap(({ zones }) => zones));
  const served = takers.filter(
    (taker) => meshed.has(taker.zone) && program.lower[taker.column] < taker.volumeMw && !isCurtailed(taker, relaxed),
  );
  if (!served.some((taker) => isCurtailed(taker, values))) return undefined;
  return new Map(
    served.map(({ zone, column }) => {
      const { minPrice, maxPrice, mtu } = market.zones[zone];
      return [column, -PREMIUM * (maxPrice - minPrice) * hoursOf(mtu)];
    }),
  );
}
