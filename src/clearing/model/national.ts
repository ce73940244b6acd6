// Bids at a national price π: one column Q for each zone and hour, at the cost −∫ bid price dQ.
//
//   π × Σ Q = Σ price × Q        a bid above π is served, and one below it is not
//
// Neither is convex, so the program leaves both out, and lets the bids answer to their zones' prices. That relaxes the
// rule. `settle/national/` then finds the volumes that meet it, and fixes Q.
import { periodCount } from '../../market/calendar.js';
import type { Curve, NationalPrice } from '../../market/market.js';
import { CostCurve } from '../../solver/cost-curve.js';
import { clamp } from '../../solver/program.js';
import { inject } from './balance.js';
import type { Draft, NationalDemand, NationalHour, Rank } from './model.js';
import { addTo } from './ranking.js';

/** In EUR/MWh beyond the zone's maximum: firm demand outbids any order, and the first rank the last. */
const FIRM_PREMIUM = { last: 0.01, spread: 1 };
/** In EUR/MWh below the zone's minimum. */
const SPILL_PENALTY = 1e5;

interface Bid {
  zone: number;
  curve: Curve;
}

export function addNationalDemand(draft: Draft): void {
  const { market } = draft;
  const bids = new Map<string, Bid[]>();
  for (const { zone, curves } of market.nationalPrices ? market.books : []) {
    for (const curve of curves) {
      if (curve.nationalPrice === undefined || curve.quantityMw.length === 0) continue;
      addTo(bids, `${curve.period} ${curve.nationalPrice}`, { zone, curve });
    }
  }
  for (const national of market.nationalPrices ?? []) {
    for (let period = 0; period < periodCount(market, 60); period++) {
      const own = bids.get(`${period} ${national.id}`);
      if (own) draft.national.push(addHour(draft, national, period, own));
    }
  }
}

function addHour(draft: Draft, national: NationalPrice, period: number, bids: Bid[]): NationalHour {
  const zones = [...new Set(bids.map(({ zone }) => zone))];
  const ranks = ranksOf(bids, zones);
  const demands = zones.map((zone, k): NationalDemand => {
    const { minPrice, maxPrice } = draft.market.zones[zone];
    const row = draft.firstBalanceRow[zone] + period;
    const valued = demandCurve(ranks, k, (place) => ranks[Math.floor(place)].price, false);
    const premium = (place: number): number => FIRM_PREMIUM.last + FIRM_PREMIUM.spread * (1 - place / ranks.length);
    const [column, firm, spill] = [
      { lower: 0, upper: valued.upper, curve: valued },
      { lower: 0, upper: 0, curve: demandCurve(ranks, k, (place) => maxPrice + premium(place), true) },
      { lower: 0, upper: 0, cost: SPILL_PENALTY - minPrice },
    ].map((spec) => draft.program.addColumn(spec));
    for (const own of [column, firm, spill]) inject(draft.orderEntries, [row], own, -1);
    return { zone, row, column, firm, spill };
  });
  return { national, period, demands, ranks, totalMw: ranks[ranks.length - 1].endMw };
}

function ranksOf(bids: Bid[], zones: number[]): Rank[] {
  const merit = ({ curve }: Bid): number => curve.meritOrder ?? Number.MAX_VALUE;
  const precedence = (a: Bid, b: Bid): number => b.curve.startPrice[0] - a.curve.startPrice[0] || merit(a) - merit(b);
  const ranks: Rank[] = [];
  bids.toSorted(precedence).forEach((bid, index, sorted) => {
    if (index === 0 || precedence(sorted[index - 1], bid) !== 0) {
      const last = ranks.at(-1);
      const beforeMw = zones.map((_, k) => (last ? last.beforeMw[k] + last.mw[k] : 0));
      const startMw = last?.endMw ?? 0;
      const mw = zones.map(() => 0);
      ranks.push({ price: bid.curve.startPrice[0], startMw, endMw: startMw, beforeMw, mw, bids: zones.map(() => []) });
    }
    const [rank, k] = [ranks[ranks.length - 1], zones.indexOf(bid.zone)];
    rank.bids[k].push(bid.curve);
    rank.mw[k] += bid.curve.quantityMw[0];
    rank.endMw += bid.curve.quantityMw[0];
  });
  return ranks;
}

/** A value that falls along a rank shares a shortage among its zones pro rata. */
function demandCurve(ranks: Rank[], k: number, valueAt: (place: number) => number, sloped: boolean): CostCurve {
  const [knots, starts, ends]: number[][] = [[0], [], []];
  ranks.forEach(({ beforeMw, mw }, place) => {
    if (beforeMw[k] + mw[k] === knots[knots.length - 1]) return;
    if (!sloped && ends.at(-1) === -valueAt(place)) knots.pop();
    else {
      starts.push(-valueAt(place));
      ends.push(-valueAt(sloped ? place + 1 : place));
    }
    knots.push(beforeMw[k] + mw[k]);
  });
  return new CostCurve(knots, starts, ends);
}

/** Each zone's part of the first `mw` of the merit order. */
export function targetsMw({ ranks }: NationalHour, mw: number): number[] {
  const rank = ranks.find(({ endMw }) => endMw >= mw) ?? ranks[ranks.length - 1];
  const share = mw >= rank.endMw ? 1 : clamp((mw - rank.startMw) / (rank.endMw - rank.startMw), 0, 1);
  return rank.beforeMw.map((beforeMw, k) => beforeMw + share * rank.mw[k]);
}
