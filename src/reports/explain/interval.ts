// The prices that a zone's curves allow, from which the tie rule starts.

import { finest } from '../../market/calendar.js';
import type { Line } from '../../market/market.js';
import { isLossy } from '../../market/network/lines.js';
import { acceptedSlices } from '../fills.js';
import { TOLERANCE } from './formula.js';
import { curvesAt, type Spot } from './setters.js';
import { nameOf } from './workings.js';

interface End {
  price: number;
  /** An order or a price limit. */
  setBy: string;
}

export interface Interval {
  low: End;
  high: End;
  /** Whether the reader may see every curve that could have set an end. */
  visible: boolean;
}

/** Only the finest curves count, since a coarser one bounds no more than a mean. */
export function ownInterval(spot: Spot): Interval {
  const { id, minPrice, maxPrice } = spot.outcome.market.zones[spot.zone];
  const curves = curvesAt(spot);
  const mtu = finest(curves.map(({ order }) => order.mtu));
  const interval = {
    low: { price: minPrice, setBy: `the minimum price of ${id}` },
    high: { price: maxPrice, setBy: `the maximum price of ${id}` },
    visible: curves.every(({ book }) => spot.sees(book)),
  };
  for (const { book, order, slices, matchedMw } of curves.filter((curve) => curve.order.mtu === mtu)) {
    const accepted = acceptedSlices(slices, matchedMw);
    const last = accepted.at(-1);
    const isPartial = last !== undefined && last.mw < slices[accepted.length - 1].mw - 1e-5;
    const [taken, next] = [last?.endPrice, isPartial ? last.endPrice : slices[accepted.length]?.startPrice];
    const [low = minPrice, high = maxPrice] = order.side === 'sell' ? [taken, next] : [next, taken];
    if (low > interval.low.price) interval.low = { price: low, setBy: nameOf(spot, book, order) };
    if (high < interval.high.price) interval.high = { price: high, setBy: nameOf(spot, book, order) };
  }
  return interval;
}

/** Narrowed across plain lines: a zone that could send more over one is no cheaper than the zone at its other end. */
export function narrowedInterval(spot: Spot): Interval {
  const { market, result } = spot.outcome;
  const { mtu } = market.zones[spot.zone];
  const inSet = new Set(market.lineSets.flatMap(({ members }) => members.map(({ line }) => market.lines[line])));
  const isPlain = (line: Line): boolean =>
    [line.from, line.to].every((end) => market.zones[end].mtu === mtu) &&
    line.mtu === mtu &&
    !isLossy(line, spot.period) &&
    line.tariff[spot.period] === 0 &&
    [...line.envelope.rampUpMw, ...line.envelope.rampDownMw].every((ramp) => ramp === Infinity) &&
    !inSet.has(line);
  const noCheaper = market.lines.flatMap((line, index) => {
    if (!isPlain(line)) return [];
    const { from, to, envelope } = line;
    const flowMw = result.lines[index].flow[spot.period];
    const pairs = [
      { pair: [from, to], roomMw: envelope.maxMw[spot.period] - flowMw },
      { pair: [to, from], roomMw: flowMw - envelope.minMw[spot.period] },
    ];
    const price = (zone: number): number => result.zones[zone].price[spot.period];
    // Another rule may hold the flow instead, and then the order of the prices need not hold.
    return pairs
      .filter(({ pair, roomMw }) => roomMw > TOLERANCE && price(pair[0]) >= price(pair[1]) - TOLERANCE)
      .map(({ pair }) => pair);
  });
  const reach = (near: 0 | 1): Interval[] => {
    const zones = new Set([spot.zone]);
    for (const zone of zones) for (const pair of noCheaper) if (pair[near] === zone) zones.add(pair[1 - near]);
    return [...zones].sort((a, b) => a - b).map((zone) => ownInterval({ ...spot, zone }));
  };
  const [below, above] = [reach(0), reach(1)];
  return {
    low: below.map(({ low }) => low).reduce((a, b) => (b.price > a.price ? b : a)),
    high: above.map(({ high }) => high).reduce((a, b) => (b.price < a.price ? b : a)),
    visible: [...below, ...above].every(({ visible }) => visible),
  };
}
