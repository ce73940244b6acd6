// From a valid candidate to the result: the tie rules for volumes and flows, then rounding.

import type { AuditEvent } from '../../market/audit.js';
import { hoursOf, periodCount } from '../../market/calendar.js';
import type { Side, Zone } from '../../market/market.js';
import type { HubResult, Result, ZoneResult } from '../../market/result.js';
import { roundToTick } from '../../market/rounding.js';
import type { Solver } from '../../solver/highs.js';
import type { Tally } from '../journal.js';
import type { AuctionModel } from '../model/model.js';
import { CLEARED_RULES } from '../network/rules.js';
import { withLeastAllocationPrices } from '../pricing/allocation-prices.js';
import type { Prices } from '../pricing/prices.js';
import type { Candidate } from '../settle/settle.js';
import { settleFlows } from '../ties/flows.js';
import { settleVolumes } from '../ties/volumes.js';
import { withBorrowedPrices } from './borrowed-prices.js';
import type { Solution } from './ledger.js';
import { matchNationalBids, publishNationalPrices } from './national.js';
import { type Hub, publishBooks } from './orders.js';
import { publishReferencePrices } from './reference-prices.js';
import { withRemarks } from './remarks.js';
import { round, roundAll } from './round.js';

export interface Publication {
  result: Result;
  counts: Tally;
  /** For the audit trail. */
  notes: Omit<AuditEvent, 'step'>[];
}

/** The result claims no more than that it is feasible, with itself as the bound, until `withBound` is applied. */
export function publish(solver: Solver, model: AuctionModel, candidate: Candidate): Publication {
  const { market } = model;
  const prices = { ...candidate.prices, published: withBorrowedPrices(model, candidate.prices.published) };
  const counts: Tally = new Map([...candidate.counts, ...prices.counts]);
  const volumes = settleVolumes(solver, model, candidate, counts);
  const flows = settleFlows(solver, model, volumes, counts);
  const solution: Solution = { values: flows.values, matchedMw: volumes.matchedMw, published: prices.published };
  matchNationalBids(model, solution.values, solution.matchedMw);
  const hubs = publishBooks(model, solution);
  const zones = market.zones.map((_: Zone, zone: number): ZoneResult => {
    const own = hubs.filter((_hub: Hub, book: number): boolean => market.books[book].zone === zone);
    return publishZone(model, zone, own, solution);
  });
  const result: Result = {
    status: 'feasible',
    welfare: welfareOf(model, hubs, solution),
    zones,
    hubs: hubs.map(({ result: { zone, nemo }, tradedMw }: Hub, book: number): HubResult => {
      return { zone, nemo, ...netPositions(market.zones[market.books[book].zone], tradedMw) };
    }),
    lines: [],
    flowBased: [],
    referencePrices: publishReferencePrices(solver, model, solution),
    orderBooks: hubs.map((hub: Hub): Hub['result'] => hub.result),
  };
  const cleared = { values: flows.values.subarray(0, model.program.columnCount), duals: prices.duals };
  const duals = withLeastAllocationPrices(solver, model, cleared, candidate.box);
  for (const rule of CLEARED_RULES) rule.publish?.(model, flows, { ...prices, duals }, result);
  const nationalPrices = publishNationalPrices(model, solution, candidate.box, zones);
  if (nationalPrices) result.nationalPrices = nationalPrices;
  return {
    result: withRemarks(market, result),
    counts,
    notes: prices.held.map((row: number) => heldPriceNote(model, prices, row)),
  };
}

function heldPriceNote(model: AuctionModel, { duals, published }: Prices, row: number): Omit<AuditEvent, 'step'> {
  const zone = model.firstBalanceRow.findLastIndex((first: number): boolean => first <= row);
  const place = `Zone ${JSON.stringify(model.market.zones[zone].id)}, period ${row - model.firstBalanceRow[zone] + 1}`;
  const prices = `the equilibrium price of ${round(duals[row])} is published at the limit of ${published[row]}`;
  return { kind: 'price-limit', detail: `${place}: ${prices}` };
}

/** What rounding errors may add to a gap. */
export function gapNoiseEur(welfareEur: number): number {
  return 1e-4 + 1e-12 * Math.abs(welfareEur);
}

export function withBound(result: Result, boundEur: number, gapEur: number): Result {
  const { total } = result.welfare;
  const upperBound = boundEur <= total + gapNoiseEur(total) ? total : Math.ceil(boundEur * 1e4) / 1e4 + 0;
  return {
    ...result,
    status: upperBound - total <= gapEur ? 'optimal' : 'feasible',
    welfare: { ...result.welfare, upperBound },
  };
}

function netPositions(
  zone: Zone,
  tradedMw: Record<Side, number[]>,
): Pick<HubResult, 'netPosition' | 'netPositionRounded'> {
  const netPosition = tradedMw.sell.map((mw: number, period: number): number => round(mw - tradedMw.buy[period]));
  const netPositionRounded = netPosition.map((mw: number): number => roundToTick(mw, zone.volumeTick, zone.rounding));
  return { netPosition, netPositionRounded };
}

function publishZone(model: AuctionModel, index: number, hubs: Hub[], { values, published }: Solution): ZoneResult {
  const zone = model.market.zones[index];
  const periods = periodCount(model.market, zone.mtu);
  const zeros = (): Record<Side, number[]> => ({ buy: new Array(periods).fill(0), sell: new Array(periods).fill(0) });
  const [tradedMw, curtailedMw] = [zeros(), zeros()];
  const surplusEur = { buy: 0, sell: 0 };
  for (const hub of hubs) {
    for (const side of ['buy', 'sell'] as const) {
      surplusEur[side] += hub.surplusEur[side];
      for (let period = 0; period < periods; period++) tradedMw[side][period] += hub.tradedMw[side][period];
    }
  }
  for (const { zone: own, side, period, column, volumeMw } of model.takers) {
    if (own === index) curtailedMw[side][period] = Math.max(0, volumeMw - values[column]);
  }
  const price = roundAll(published.subarray(model.firstBalanceRow[index], model.firstBalanceRow[index] + periods));
  return {
    id: zone.id,
    mtuMinutes: zone.mtu,
    price,
    priceRounded: price.map((own: number): number => roundToTick(own, zone.priceTick, zone.rounding)),
    ...netPositions(zone, tradedMw),
    matchedBuy: roundAll(tradedMw.buy),
    matchedSell: roundAll(tradedMw.sell),
    curtailedBuy: roundAll(curtailedMw.buy),
    curtailedSell: roundAll(curtailedMw.sell),
    surplus: { consumer: round(surplusEur.buy, 1e4), producer: round(surplusEur.sell, 1e4) },
  };
}

/** Congestion income is what buyers pay beyond what sellers receive, less tariffs. */
function welfareOf(model: AuctionModel, hubs: Hub[], { values, published }: Solution): Result['welfare'] {
  const { market, program } = model;
  let [consumerEur, producerEur, incomeEur] = [0, 0, 0];
  hubs.forEach(({ surplusEur, tradedMw }: Hub, book: number): void => {
    const { zone } = market.books[book];
    consumerEur += surplusEur.buy;
    producerEur += surplusEur.sell;
    tradedMw.buy.forEach((mw: number, period: number): void => {
      const price = published[model.firstBalanceRow[zone] + period];
      incomeEur += (mw - tradedMw.sell[period]) * hoursOf(market.zones[zone].mtu) * price;
    });
  });
  for (const { forward, backward } of model.lines.flat()) {
    if (backward !== undefined) incomeEur -= program.cost[forward] * Math.abs(values[forward] - values[backward]);
  }
  const [consumer, producer, congestionIncome] = [consumerEur, producerEur, incomeEur].map((eur) => round(eur, 1e4));
  const total = round(consumer + producer + congestionIncome, 1e4);
  return { total, upperBound: total, consumer, producer, congestionIncome };
}
