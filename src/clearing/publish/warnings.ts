// The warnings of a session, with or without its result.

import { periodCount } from '../../market/calendar.js';
import type { Envelope, Market, Mtu } from '../../market/market.js';
import { orderPresence } from '../../market/presence.js';
import { withNominatedRamps } from '../../market/ramps.js';
import type { Result } from '../../market/result.js';
import type { Warning } from '../../market/warnings.js';
import { DisjointSets } from '../../solver/disjoint-sets.js';

/** Published numbers are rounded to this. */
const RESOLUTION = 1e-6;
/** Less than this is a residue of the solver's. */
const LEAST_MW = 1e-3;

/** One that has no periods is left out. */
type Source = (market: Market, result: Result | undefined) => Warning[];

const SOURCES: Source[] = [
  withoutOrders,
  pricesAtLimits,
  curtailedZones,
  coarseRegions,
  unconnectedZones,
  widenedRamps,
];

/** Without a result, only those that need none. */
export function warningsOf(market: Market, result?: Result): Warning[] {
  return SOURCES.flatMap((source) => source(market, result)).filter(({ periods }) => periods.length > 0);
}

/** The periods, counted from 1, for which `holds` is true of the period counted from 0. */
function periodsWhere(market: Market, mtu: Mtu, holds: (period: number) => boolean = () => true): number[] {
  return Array.from({ length: periodCount(market, mtu) }, (_, period) => period + 1).filter((own) => holds(own - 1));
}

/** A result also shows the prices that only rejected orders, or neighbours beyond a full line, could have borne on. */
function withoutOrders(market: Market, result: Result | undefined): Warning[] {
  const curves = orderPresence(market, ['curves']);
  const reached = reachedByOrders(market, orderPresence(market));
  return market.zones.flatMap(({ id, mtu, minPrice, maxPrice, virtual }, zone): Warning[] => {
    if (virtual) return [];
    const middle = (minPrice + maxPrice) / 2;
    const inMiddle = (period: number): boolean =>
      result !== undefined && Math.abs(result.zones[zone].price[period] - middle) <= RESOLUTION;
    const periods = periodsWhere(market, mtu, (t) => !reached(zone, t) || (inMiddle(t) && !curves[zone][t]));
    const day = market.dayMinutes === 1440 ? '' : `. The day has ${market.dayMinutes / 60} hours`;
    const detail = `No order bears on the price, which falls back on the middle of the limits, ${middle} EUR/MWh${day}`;
    return [{ code: 'no-orders', id, periods, detail }];
  });
}

/** Whether, at some time in a zone's period, there are orders in it or in a zone that is joined to it or lends it a price. */
function reachedByOrders(market: Market, present: boolean[][]): (zone: number, period: number) => boolean {
  const { zones, lines, regions } = market;
  const byQuarter = Array.from({ length: periodCount(market, 15) }, (_, quarter) => {
    const at = (mtu: Mtu): number => Math.floor((quarter * 15) / mtu);
    const joined = new DisjointSets(zones.length);
    for (const { from, to, mtu, envelope } of lines) {
      if (envelope.maxMw[at(mtu)] > envelope.minMw[at(mtu)]) joined.join(from, to);
    }
    for (const region of regions) {
      const coupled = region.zones.filter((zone) => !zones[zone].decoupled);
      for (const zone of coupled) joined.join(zone, coupled[0]);
    }
    const trading = new Set(zones.flatMap(({ mtu }, zone) => (present[zone][at(mtu)] ? [joined.find(zone)] : [])));
    return zones.map(({ priceLenders = [] }, zone) =>
      [zone, ...priceLenders].some((own) => trading.has(joined.find(own))),
    );
  });
  return (zone, period) => {
    const count = zones[zone].mtu / 15;
    return byQuarter.slice(period * count, (period + 1) * count).some((reached) => reached[zone]);
  };
}

function pricesAtLimits(market: Market, result: Result | undefined): Warning[] {
  return (result?.zones ?? []).map(({ id, price }, zone) => {
    const { mtu, minPrice, maxPrice } = market.zones[zone];
    const isAt = (limit: number, own: number): boolean => Math.abs(own - limit) <= RESOLUTION;
    const limits = [minPrice, maxPrice].filter((limit) => price.some((own) => isAt(limit, own)));
    const periods = periodsWhere(market, mtu, (t) => limits.some((limit) => isAt(limit, price[t])));
    const detail = `The price is held at the limit of ${limits.join(' or ')} EUR/MWh`;
    return { code: 'price-limit', id, periods, detail };
  });
}

function curtailedZones(market: Market, result: Result | undefined): Warning[] {
  return (result?.zones ?? []).map(({ id, mtuMinutes, curtailedBuy, curtailedSell }) => {
    const leftMw = curtailedBuy.map((mw, t) => Math.max(mw, curtailedSell[t]));
    const periods = periodsWhere(market, mtuMinutes, (t) => leftMw[t] > LEAST_MW);
    const detail = `Up to ${Number(Math.max(...leftMw).toFixed(3))} MW of price-taking volume is left unserved`;
    return { code: 'curtailment', id, periods, detail };
  });
}

function coarseRegions(market: Market): Warning[] {
  return market.regions.flatMap(({ id, mtu, mtuGiven, zones }): Warning[] => {
    const finest = Math.min(...zones.map((zone) => market.zones[zone].mtu));
    if (finest >= mtu || mtuGiven) return [];
    const detail =
      `The region takes the ${mtu} minutes of its coarsest zone, although it has a zone of ${finest}. ` +
      'Give it mtuMinutes to choose';
    return [{ code: 'region-mtu', id, periods: periodsWhere(market, mtu), detail }];
  });
}

function unconnectedZones(market: Market): Warning[] {
  const ends = new Set(market.lines.flatMap(({ from, to }) => [from, to]));
  return market.zones.flatMap(({ id, mtu, virtual }, zone): Warning[] => {
    const detail = 'The zone is virtual and has no line, so it carries nothing';
    return virtual && !ends.has(zone) ? [{ code: 'unconnected', id, periods: periodsWhere(market, mtu), detail }] : [];
  });
}

/** What the nominations need is known without a result. */
function widenedRamps(market: Market, result: Result | undefined): Warning[] {
  if (!market.options.rampSlack) return [];
  const owners = [
    ...market.lines.map((line, index) => ({ ...line, noun: 'line', flowMw: result?.lines[index].flow })),
    ...market.lineSets.map((set, index) => ({ ...set, noun: 'line set', flowMw: result?.lineSets?.[index].flow })),
  ];
  return owners.map(({ id, mtu, noun, envelope, flowMw }) => {
    const widenedMw = wideningsMw(envelope, withNominatedRamps(envelope, market.options), flowMw);
    const periods = periodsWhere(market, mtu, (t) => widenedMw[t] > LEAST_MW);
    const detail = `The ramp of the ${noun} is widened by up to ${Number(Math.max(...widenedMw).toFixed(3))} MW`;
    return { code: 'ramp-slack', id, periods, detail };
  });
}

function wideningsMw(given: Envelope, nominated: Envelope, flowMw: number[] | undefined): number[] {
  const levelsMw = flowMw?.map((mw, t) => mw + given.nominationMw[t]) ?? [];
  return given.nominationMw.map((_, t) => {
    const changeMw = flowMw ? levelsMw[t] - (t > 0 ? levelsMw[t - 1] : (given.previousMw ?? levelsMw[0])) : 0;
    const beyondMw = (field: 'rampUpMw' | 'rampDownMw', sign: number): number =>
      given[field][t] === Infinity ? 0 : Math.max(nominated[field][t], sign * changeMw) - given[field][t];
    return Math.max(beyondMw('rampUpMw', 1), beyondMw('rampDownMw', -1));
  });
}
