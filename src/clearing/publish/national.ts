// The bids at national prices, and what those prices change in the zones' figures.
import { periodCount } from '../../market/calendar.js';
import type { Curve } from '../../market/market.js';
import type { NationalPriceResult, ZoneResult } from '../../market/result.js';
import { type Box, clamp } from '../../solver/program.js';
import type { AuctionModel, NationalHour } from '../model/model.js';
import { meanPaid, standingOf } from '../pricing/national.js';
import type { Solution } from './ledger.js';
import { round, roundAll } from './round.js';

/** In EUR/MWh: a bid this near to a price is at it. */
const AT_PRICE = 1e-3;

/** Within a zone, ranks are served in turn and the bids of one rank pro rata. */
export function matchNationalBids(model: AuctionModel, values: Float64Array, matchedMw: Map<Curve, number>): void {
  for (const { demands, ranks } of model.national) {
    for (const { beforeMw, mw, bids } of ranks) {
      demands.forEach(({ column }, k) => {
        const share = clamp((values[column] - beforeMw[k]) / mw[k], 0, 1);
        for (const bid of bids[k]) matchedMw.set(bid, share * bid.quantityMw[0]);
      });
    }
  }
}

/** `zones` come with these bids settled at zonal prices, and are corrected in place. */
export function publishNationalPrices(
  model: AuctionModel,
  solution: Solution,
  box: Box,
  zones: ZoneResult[],
): NationalPriceResult[] | undefined {
  const { values, published } = solution;
  return model.market.nationalPrices?.map((national) => {
    const price = Array.from({ length: periodCount(model.market, 60) }, (_, period) =>
      national.zones.reduce((sum, zone) => sum + zones[zone].price[period] / national.zones.length, 0),
    );
    const imbalance = price.map(() => 0);
    for (const hour of model.national.filter((own) => own.national === national)) {
      const standing = standingOf(model, hour, values, box);
      if (standing.servedMw > 0) {
        const paid = meanPaid(standing, published);
        price[hour.period] = clamp(paid, standing.low, standing.high);
        imbalance[hour.period] = round((price[hour.period] - paid) * standing.servedMw, 1e4);
        for (const { zone, row, column } of hour.demands) {
          const { surplus } = zones[zone];
          surplus.consumer = round(surplus.consumer + (published[row] - paid) * values[column], 1e4);
        }
      }
      addCurtailed(model, hour, round(price[hour.period]), solution, zones);
    }
    return { id: national.id, price: roundAll(price), imbalance };
  });
}

function addCurtailed(
  { market }: AuctionModel,
  { demands, ranks, period }: NationalHour,
  nationalPrice: number,
  { matchedMw }: Solution,
  zones: ZoneResult[],
): void {
  demands.forEach(({ zone }, k) => {
    const { maxPrice } = market.zones[zone];
    const { price, curtailedBuy } = zones[zone];
    if (price[period] < maxPrice - AT_PRICE) return;
    const leftMw = ranks
      .filter((rank) => rank.price > nationalPrice + AT_PRICE || rank.price === maxPrice)
      .flatMap(({ bids }) => bids[k])
      .reduce((mw, bid) => mw + bid.quantityMw[0] - (matchedMw.get(bid) ?? 0), 0);
    curtailedBuy[period] = round(curtailedBuy[period] + leftMw);
  });
}
