// The reports on orders: blocks by zone, volumes by hub, and every order on its own.

import type { Book } from '../../market/market.js';
import { PRODUCT_KINDS } from '../../market/products/products.js';
import Type from '../../market/type.js';
import { stampFields, stamps } from '../clock.js';
import { type Fill, settle } from '../fills.js';
import { overlapping, sum, tidy } from '../numbers.js';
import { listSubmitted } from '../products/products.js';
import { defineTable, Eur, Mw, Mwh, Name, OptionalName, orNull, Price, type Scope } from './table.js';

const SIDES = ['buy', 'sell'] as const;
const Side = Type.Enum(SIDES);
const Count = Type.Integer();
const { start, end } = stampFields;

function selectedBooks({ outcome, selection }: Scope): Book[] {
  return outcome.market.books.filter(({ zone, nemo }) => selection.hasHub({ zone: outcome.zoneId(zone), nemo }));
}

export const blocks = defineTable(
  {
    summary: 'The number and energy of submitted, matched and paradoxically rejected blocks, by zone and side',
    filters: ['zone', 'hub', 'nemo'],
  },
  {
    zone: Name,
    side: Side,
    start,
    end,
    submittedCount: Count,
    submittedEnergy: Mwh,
    matchedCount: Count,
    matchedEnergy: Mwh,
    paradoxicallyRejectedCount: Count,
    paradoxicallyRejectedEnergy: Mwh,
  },
  (scope) => {
    const { outcome } = scope;
    const books = selectedBooks(scope);
    const day = stamps(outcome.market, 60);
    return [...new Set(books.map(({ zone }) => zone))].flatMap((zone) => {
      const fills = books.filter((book) => book.zone === zone).flatMap((book) => listSubmitted(outcome, book));
      const energy = (some: Fill[], field: 'offeredMwh' | 'matchedMwh'): number =>
        tidy(sum(some.map((fill) => settle(outcome, zone, fill)[field])));
      return SIDES.map((side) => {
        const submitted = fills.filter(({ product, order }) => product === 'block' && order.side === side);
        const matched = submitted.filter(({ status }) => status === 'accepted');
        const paradoxical = submitted.filter(({ status }) => status === 'paradoxically-rejected');
        return {
          zone: outcome.zoneId(zone),
          side,
          start: day[0].start,
          end: day[day.length - 1].end,
          submittedCount: submitted.length,
          submittedEnergy: energy(submitted, 'offeredMwh'),
          matchedCount: matched.length,
          matchedEnergy: energy(matched, 'matchedMwh'),
          paradoxicallyRejectedCount: paradoxical.length,
          paradoxicallyRejectedEnergy: energy(paradoxical, 'offeredMwh'),
        };
      });
    });
  },
);

export const volumes = defineTable(
  {
    summary: 'Matched and unmatched volume of each NEMO in each zone, over all products',
    filters: ['zone', 'hub', 'nemo'],
  },
  { zone: Name, nemo: Name, ...stampFields, matchedBuy: Mw, unmatchedBuy: Mw, matchedSell: Mw, unmatchedSell: Mw },
  (scope) =>
    selectedBooks(scope).flatMap((book) => {
      const { id: zone, mtu } = scope.outcome.market.zones[book.zone];
      const day = stamps(scope.outcome.market, mtu);
      const totals = day.map(() => ({ buy: { matched: 0, offered: 0 }, sell: { matched: 0, offered: 0 } }));
      for (const { order, deliveries } of listSubmitted(scope.outcome, book)) {
        for (const { period, matchedMw, offeredMw } of deliveries) {
          for (const own of overlapping(order.mtu, period, mtu)) {
            totals[own][order.side].matched += matchedMw;
            totals[own][order.side].offered += offeredMw;
          }
        }
      }
      return totals.map(({ buy, sell }, period) => ({
        zone,
        nemo: book.nemo,
        ...day[period],
        matchedBuy: tidy(buy.matched),
        unmatchedBuy: tidy(buy.offered - buy.matched),
        matchedSell: tidy(sell.matched),
        unmatchedSell: tidy(sell.offered - sell.matched),
      }));
    }),
);

export const orders = defineTable(
  { summary: "Each order's participant, matched energy and price", filters: ['zone', 'hub', 'nemo'] },
  {
    zone: Name,
    nemo: Name,
    order: Name,
    participant: OptionalName,
    product: Type.Enum(PRODUCT_KINDS),
    side: Side,
    status: Type.Enum(['accepted', 'rejected', 'paradoxically-rejected']),
    firstPeriod: Count,
    lastPeriod: Count,
    mtuMinutes: stampFields.mtuMinutes,
    start,
    end,
    limitPrice: orNull(Price),
    offeredEnergy: Mwh,
    matchedEnergy: Mwh,
    price: orNull(Type.Number({ description: "EUR/MWh: the zone's unrounded price, weighted by the matched energy" })),
    value: Eur,
    surplus: Eur,
  },
  (scope) =>
    selectedBooks(scope).flatMap((book) =>
      listSubmitted(scope.outcome, book).map((fill) => {
        const { order, product, status, deliveries } = fill;
        const { offeredMwh, matchedMwh, valueEur, surplusEur } = settle(scope.outcome, book.zone, fill);
        const day = stamps(scope.outcome.market, order.mtu);
        const [first, last] = [day[deliveries[0]?.period ?? 0], day[deliveries.at(-1)?.period ?? day.length - 1]];
        return {
          zone: scope.outcome.zoneId(book.zone),
          nemo: book.nemo,
          order: order.id,
          participant: order.participant ?? null,
          product,
          side: order.side,
          status,
          firstPeriod: first.period,
          lastPeriod: last.period,
          mtuMinutes: order.mtu,
          start: first.start,
          end: last.end,
          limitPrice: fill.limitPrice ?? null,
          offeredEnergy: tidy(offeredMwh),
          matchedEnergy: tidy(matchedMwh),
          price: matchedMwh > 0 ? tidy(valueEur / matchedMwh) : null,
          value: tidy(valueEur),
          surplus: tidy(surplusEur),
        };
      }),
    ),
);
