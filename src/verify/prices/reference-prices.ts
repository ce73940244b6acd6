// A reference price comes from a second clearing that is not published, so only necessary conditions are checked.

import type { Mtu, ZoneGroup } from '../../market/market.js';
import { type Inspection, inPeriod, signOf } from '../core/inspection.js';
import { overlapping, zeros } from '../core/periods.js';
import { VERIFIED_PRODUCTS } from '../orders/products.js';
import { acceptableMw } from '../orders/segments.js';
import { PRICE, RESOLUTION, VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';

export function checkReferencePrices(inspection: Inspection): void {
  const { market, result } = inspection;
  market.referenceRegions.forEach((region, r) => {
    const zones = region.zones.map((z) => market.zones[z]);
    const mtu = Math.max(...zones.map((zone) => zone.mtu)) as Mtu;
    const lowest = Math.min(...zones.map(({ minPrice }) => minPrice));
    const highest = Math.max(...zones.map(({ maxPrice }) => maxPrice));
    const { price: prices } = result.referencePrices[r];
    const apart = !mergesIntoOne(inspection, region);
    const excessMw = apart ? [] : unexplainedMw(inspection, region, mtu, prices);
    prices.forEach((price, t) => {
      const flag = (detail: string): void =>
        inspection.flag(
          'reference-price',
          inPeriod(`reference region ${region.id}`, t),
          `${shown(price)} EUR/MWh ${detail}`,
        );
      const common = apart ? undefined : commonPrice(inspection, region, mtu, t);
      if (price < lowest - RESOLUTION || price > highest + RESOLUTION) flag(`is outside ${lowest} to ${highest}`);
      else if (common !== undefined && Math.abs(price - common) > PRICE)
        flag(`differs from its zones' common price of ${shown(common)}`);
      else if (excessMw[t] > VOLUME_MW) flag(`leaves its zones' curves ${shown(excessMw[t])} MW out of balance`);
    });
  });
}

/** With a loss or a decoupled zone inside it, a region without capacities is still not one market. */
function mergesIntoOne({ market }: Inspection, { zones }: ZoneGroup): boolean {
  const inside = market.lines.filter(({ from, to }) => zones.includes(from) && zones.includes(to));
  return inside.every(({ loss }) => loss === 0) && zones.every((z) => !market.zones[z].decoupled);
}

function commonPrice(
  { market, result }: Inspection,
  { zones }: ZoneGroup,
  mtu: Mtu,
  period: number,
): number | undefined {
  const prices = zones.flatMap((z) =>
    overlapping(mtu, period, market.zones[z].mtu).map((t) => result.zones[z].price[t]),
  );
  return Math.max(...prices) - Math.min(...prices) <= RESOLUTION ? prices[0] : undefined;
}

/**
 * Everything but the curves stays as cleared, so at the reference price the region's curves must net what they did.
 * Returns by how much they cannot, or NaN for a period that has an order of another MTU or a scheduled stop.
 */
function unexplainedMw({ market, result }: Inspection, region: ZoneGroup, mtu: Mtu, prices: number[]): number[] {
  const lowMw = zeros(market, mtu);
  const highMw = zeros(market, mtu);
  market.books.forEach((book, b) => {
    if (!region.zones.includes(book.zone)) return;
    const zone = market.zones[book.zone];
    const skip = (orderMtu: Mtu, period: number): void => {
      for (const t of overlapping(orderMtu, period, mtu)) lowMw[t] = Number.NaN;
    };
    for (const span of VERIFIED_PRODUCTS.flatMap((product) => product.reclearedPeriods?.(book) ?? [])) skip(...span);
    book.curves.forEach((curve, k) => {
      if (curve.nationalPrice !== undefined) return;
      if (curve.mtu !== mtu || zone.mtu !== mtu) {
        skip(curve.mtu, curve.period);
        return;
      }
      const { least, most } = acceptableMw(
        curve,
        Math.min(zone.maxPrice, Math.max(zone.minPrice, prices[curve.period])),
      );
      const changesMw = [least, most].map((mw) => signOf(curve) * (mw - result.orderBooks[b].curves[k].matched));
      lowMw[curve.period] += Math.min(...changesMw);
      highMw[curve.period] += Math.max(...changesMw);
    });
  });
  return lowMw.map((mw, t) => Math.max(mw, -highMw[t]));
}
