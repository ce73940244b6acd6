import type { Mtu } from '../../market/market.js';
import { stampFields, stamps } from '../clock.js';
import { defineTable, Eur, Name, OptionalName, Price } from './table.js';

export const prices = defineTable(
  { summary: 'The price of each zone and period', filters: ['zone'] },
  { zone: Name, eic: OptionalName, ...stampFields, price: Price, priceRounded: Price },
  ({ outcome: { market, result }, selection }) =>
    market.zones.flatMap(({ id, eic, mtu }, index) =>
      (selection.hasZone(id) ? stamps(market, mtu) : []).map((stamp, period) => ({
        zone: id,
        eic: eic ?? null,
        ...stamp,
        price: result.zones[index].price[period],
        priceRounded: result.zones[index].priceRounded[period],
      })),
    ),
);

export const referencePrices = defineTable(
  { summary: 'The price of each reference region, with the capacities between its zones lifted', filters: ['zone'] },
  { referenceRegion: Name, ...stampFields, price: Price },
  ({ outcome, selection }) =>
    outcome.result.referencePrices.flatMap(({ id, price }) => {
      const { market } = outcome;
      const members = market.referenceRegions.find((region) => region.id === id)?.zones ?? [];
      if (!selection.hasZone(...members.map((zone) => outcome.zoneId(zone)))) return [];
      const mtu = (market.dayMinutes / price.length) as Mtu;
      return stamps(market, mtu).map((stamp, period) => ({ referenceRegion: id, ...stamp, price: price[period] }));
    }),
);

export const nationalPrices = defineTable(
  { summary: 'Each national price, and what its buyers pay beyond their cost at zonal prices', filters: ['zone'] },
  { nationalPrice: Name, ...stampFields, price: Price, imbalance: Eur },
  ({ outcome, selection }) =>
    (outcome.result.nationalPrices ?? []).flatMap(({ id, price, imbalance }, index) => {
      const zones = outcome.market.nationalPrices?.[index].zones.map((zone) => outcome.zoneId(zone)) ?? [];
      const day = selection.hasZone(...zones) ? stamps(outcome.market, 60) : [];
      return day.map((stamp, t) => ({ nationalPrice: id, ...stamp, price: price[t], imbalance: imbalance[t] }));
    }),
);
