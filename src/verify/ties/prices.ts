// The price tie rule, where only curves and plain lines bear on a price. Narrowing orders both ends of the intervals
// as the lines order the prices, so there the least squares are met by each middle itself.

import type { Curve, Mtu } from '../../market/market.js';
import { DisjointSets } from '../../solver/disjoint-sets.js';
import { groupBy } from '../core/group-by.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import { overlapping, zeros } from '../core/periods.js';
import { plainLines } from '../network/corridors.js';
import { VERIFIED_PRODUCTS } from '../orders/products.js';
import { idleHours } from '../prices/national.js';
import { PRICE, VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';

/** Zones of one MTU and one pair of limits, joined by plain lines and by nothing else. */
interface Island {
  zones: number[];
  lines: number[];
}

interface Cleared {
  zone: number;
  curve: Curve;
  matchedMw: number;
}

interface Interval {
  low: number;
  high: number;
}

/** Closer than this, a volume is on a corner beyond doubt. */
const EXACT_MW = 1e-9;

export function checkPriceTies(inspection: Inspection): void {
  const idle = idleHours(inspection);
  for (const island of islandsOf(inspection)) {
    const { mtu } = inspection.market.zones[island.zones[0]];
    for (const [period, curves] of curvesByPeriod(inspection, island, mtu)) {
      if (island.zones.some((zone) => inspection.touchesLimit(zone, mtu, period))) continue;
      if (idle.some((own) => own.period === period && own.zones.some((zone) => island.zones.includes(zone)))) continue;
      const [strict, loose] = [EXACT_MW, VOLUME_MW].map((slackMw) =>
        intervals(inspection, island, period, curves, slackMw),
      );
      for (const zone of curves.length > 0 ? island.zones : warnedZones(inspection, island, period)) {
        const { low, high } = loose[zone];
        const price = inspection.price(zone, mtu, period);
        // A price outside its interval breaks another rule, and an interval that hangs on a residue is in doubt.
        if (price < low - PRICE || price > high + PRICE) continue;
        if (Math.abs(strict[zone].low - low) + Math.abs(strict[zone].high - high) > PRICE) continue;
        if (Math.abs(price - (low + high) / 2) <= 2 * PRICE) continue;
        const detail = `${shown(price)} EUR/MWh is not the middle of its interval, ${shown(low)} to ${shown(high)}`;
        inspection.flag('tie-price', inPeriod(inspection.zoneName(zone), period), detail);
      }
    }
  }
}

/** Where there is no order at all, a price is checked if the result claims that it falls back on the middle. */
function warnedZones({ market, result: { warnings = [] } }: Inspection, { zones }: Island, period: number): number[] {
  const named = warnings.filter(({ code, periods }) => code === 'no-orders' && periods.includes(period + 1));
  return zones.filter((z) => !market.zones[z].priceLenders && named.some(({ id }) => id === market.zones[z].id));
}

function islandsOf({ market }: Inspection): Island[] {
  const { zones, lines, regions, balancingAreas } = market;
  const plain = new Set(plainLines(market));
  const joined = new DisjointSets(zones.length);
  const entangled = new Set([...regions, ...balancingAreas].flatMap((group) => group.zones));
  lines.forEach(({ from, to, decoupled }, l) => {
    if (decoupled) return;
    joined.join(from, to);
    const sameLimits = zones[from].minPrice === zones[to].minPrice && zones[from].maxPrice === zones[to].maxPrice;
    if (!plain.has(l) || !sameLimits) entangled.add(from);
  });
  return [...groupBy(zones.keys(), (z) => joined.find(z)).values()]
    .filter((members) => members.every((z) => !entangled.has(z) && !zones[z].netPosition))
    .map((members) => ({ zones: members, lines: [...plain].filter((l) => members.includes(lines[l].from)) }));
}

/** Leaves out the periods in which any other order has a say in the price. */
function curvesByPeriod({ market, result }: Inspection, island: Island, mtu: Mtu): Map<number, Cleared[]> {
  const periods = new Map(zeros(market, mtu).map((_, t): [number, Cleared[]] => [t, []]));
  market.books.forEach((book, b) => {
    if (!island.zones.includes(book.zone)) return;
    const published = result.orderBooks[b];
    book.curves.forEach((curve, k) => {
      if (curve.mtu === mtu && curve.quantityMw.length > 0)
        periods.get(curve.period)?.push({ zone: book.zone, curve, matchedMw: published.curves[k].matched });
    });
    for (const [orderMtu, period] of VERIFIED_PRODUCTS.flatMap((product) =>
      product.pricedPeriods(book, published, mtu),
    )) {
      for (const t of overlapping(orderMtu, period, mtu)) periods.delete(t);
    }
  });
  return periods;
}

/** The narrowed interval of each of the island's zones, by zone index. */
function intervals(
  { market, result }: Inspection,
  island: Island,
  period: number,
  curves: Cleared[],
  slackMw: number,
): Interval[] {
  const found: Interval[] = [];
  for (const zone of island.zones)
    found[zone] = { low: market.zones[zone].minPrice, high: market.zones[zone].maxPrice };
  for (const { zone, curve, matchedMw } of curves) {
    const ends = [priceAt(curve, matchedMw - slackMw), priceAt(curve, matchedMw + slackMw)];
    const [low = -Infinity, high = Infinity] = curve.side === 'sell' ? ends : ends.reverse();
    found[zone] = { low: Math.max(found[zone].low, low), high: Math.min(found[zone].high, high) };
  }
  const orderings = island.lines.flatMap((l) => {
    const { from, to, envelope } = market.lines[l];
    const flowMw = result.lines[l].flow[period];
    return [
      ...(flowMw < envelope.maxMw[period] - slackMw ? [[found[to], found[from]]] : []),
      ...(flowMw > envelope.minMw[period] + slackMw ? [[found[from], found[to]]] : []),
    ];
  });
  for (let pass = 1; pass < island.zones.length; pass++) {
    for (const [cheaper, dearer] of orderings) {
      cheaper.high = Math.min(cheaper.high, dearer.high);
      dearer.low = Math.max(dearer.low, cheaper.low);
    }
  }
  return found;
}

/** The curve's own price at a cumulative volume; undefined off either end. */
function priceAt({ startPrice, endPrice, quantityMw }: Curve, mw: number): number | undefined {
  let left = mw;
  for (let k = 0; k < quantityMw.length && left > 0; k++) {
    if (left < quantityMw[k]) return startPrice[k] + ((endPrice[k] - startPrice[k]) * left) / quantityMw[k];
    left -= quantityMw[k];
  }
  return undefined;
}
