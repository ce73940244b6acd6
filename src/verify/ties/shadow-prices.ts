// Of the shadow prices s that net positions and line sets could have, the least Σ hours × s² is published. They form a
// convex set, so that holds exactly when no other s′ has  Σ hours × s × (s − s′) > 0,  which one LP decides.
import type { Envelope, Market, Mtu } from '../../market/market.js';
import type { Result } from '../../market/result.js';
import type { Solver } from '../../solver/highs.js';
import type { Goal } from '../core/conditions.js';
import { Inspection, inPeriod, withoutShadowPrices } from '../core/inspection.js';
import type { Linear } from '../core/linear.js';
import { sum, zeros } from '../core/periods.js';
import { netExchangeMw } from '../network/balance.js';
import { NetworkPrices } from '../network/network-prices.js';
import { VERIFIED_RULES } from '../network/rules.js';
import { PRICE } from '../tolerances.js';
import { shown, type Violation } from '../violation.js';

/** In EUR/MWh: what each shadow price may be off by. */
const LEEWAY = 10 * PRICE;

/** One period of a net position or a set. */
interface Published {
  where: string;
  limits: Envelope;
  period: number;
  hours: number;
  price: number;
}

class StrictInspection extends Inspection {
  override readonly strict: boolean = true;
}

/** The rest of the result must be known to be valid. */
export function shadowPriceViolations(inspection: Inspection, solver: Solver): Violation[] {
  const published = publishedPrices(inspection);
  if (published.length === 0) return [];
  const { trial, prices } = strictly(inspection.market, withoutShadowPrices(inspection.result));
  const goals = published.flatMap((own): (Published & Goal)[] => {
    const { limits, period, hours, price } = own;
    const value = prices.ofLimits.get(limits)?.[period];
    const reach = Math.abs(price) + 1;
    return value ? [{ ...own, value, cost: hours * price, lower: price - reach, upper: price + reach }] : [];
  });
  const violations = trial.conditions.cheapest(solver, goals, unsettledPrices(trial, prices)).flatMap((group) => {
    const savings = group.map(([{ cost, price }, other]) => cost * (price - other));
    const size = sum(group.map(([{ hours, price }, other]) => hours * (Math.abs(price) + Math.abs(price - other))));
    if (sum(savings) <= LEEWAY * size) return [];
    const [{ where, period, price }] = group[savings.indexOf(Math.max(...savings))];
    const detail = `its shadow price is ${shown(price)} EUR/MWh, but a smaller one fits the prices with a smaller Σ squares`;
    return [{ rule: 'tie-shadow-price', where: inPeriod(where, period), detail }];
  });
  if (violations.length === 0) return [];
  // Rounding can hide from so strict a reading that a limit binds. It then says nothing about the published prices.
  const asPublished = strictly(inspection.market, inspection.result).trial;
  return asPublished.conditions.violations(solver).length === 0 ? violations : [];
}

function strictly(market: Market, result: Result): { trial: Inspection; prices: NetworkPrices } {
  const trial = new StrictInspection(market, result);
  const prices = new NetworkPrices(trial);
  for (const rule of VERIFIED_RULES) rule.check(trial, prices, (zones) => netExchangeMw(trial, zones));
  return { trial, prices };
}

/** Those that are not 0. */
function publishedPrices(inspection: Inspection): Published[] {
  const { market, result } = inspection;
  const seriesOf = (where: string, limits: Envelope, mtu: Mtu, prices: number[] = []): Published[] =>
    prices.flatMap((price, period) => (price === 0 ? [] : [{ where, limits, period, hours: mtu / 60, price }]));
  return [
    ...market.zones.flatMap(({ netPosition, mtu }, z) =>
      netPosition ? seriesOf(inspection.zoneName(z), netPosition, mtu, result.zones[z].netPositionShadowPrice) : [],
    ),
    ...market.lineSets.flatMap(({ id, envelope, mtu }, s) =>
      seriesOf(`line set ${id}`, envelope, mtu, result.lineSets?.[s].shadowPrice),
    ),
  ];
}

/** The tie rule keeps equilibrium prices and intuitive spreads as they are, but a result does not show them all. */
function unsettledPrices(trial: Inspection, prices: NetworkPrices): Linear[] {
  const { market } = trial;
  const intuitive = new Set(market.regions.flatMap(({ mode, zones }) => (mode === 'plain' ? [] : zones)));
  return market.zones.flatMap(({ mtu }, z) =>
    zeros(market, mtu).map((_, t) => (intuitive.has(z) ? prices.at(z, mtu, t) : trial.hiddenPrice(z, mtu, t))),
  );
}
