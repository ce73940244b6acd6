// A region's border exchanges, and the intuitive modes. Exchanges that a result leaves out are unknowns.
import type { Constraint, Region } from '../../market/market.js';
import { DisjointSets } from '../../solver/disjoint-sets.js';
import { groupBy } from '../core/group-by.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import { combine, constant, type Linear, minus, ZERO } from '../core/linear.js';
import { sum } from '../core/periods.js';
import { PRICE, VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';

export interface RegionPeriod {
  region: Region;
  period: number;
  where: string;
  /** One entry for each of the region's zones, as is `prices`. */
  positionsMw: number[];
  prices: Linear[];
  constraints: { constraint: Constraint; shadowPrice: number }[];
  /** One entry for each border. */
  exchangesMw: number[] | undefined;
}

/** One direction of a border, between two entries of the region's `zones`. */
interface Direction {
  from: number;
  to: number;
  intuitive: boolean;
  mw: Linear;
}

export function checkBorders(inspection: Inspection, state: RegionPeriod): void {
  const { mode } = state.region;
  if (mode === 'plain' && !state.exchangesMw) return;
  const directions = directionsOf(inspection, state);
  checkSplit(inspection, state, directions);
  if (mode === 'plain') return;
  const closable = mayCloseBorders(inspection, state);
  for (const direction of directions) {
    const closed = closable && direction.intuitive && direction.mw.constant <= VOLUME_MW;
    if (!closed) checkSpread(inspection, state, direction);
  }
  if (mode === 'bilaterally-intuitive') checkWithoutRelief(inspection, state, directions);
}

/**
 * A zone's own rules, or a negative margin, can make an exchange adverse even with no relief counted. That direction of
 * an intuitive border may then be closed, and a closed direction demands nothing of prices.
 */
function mayCloseBorders({ market }: Inspection, { region, constraints }: RegionPeriod): boolean {
  const hasOwnRules = (zone: number): boolean =>
    market.zones[zone].netPosition !== undefined ||
    market.zones[zone].curtailment === 'local' ||
    market.balancingAreas.some((area) => area.zones.includes(zone));
  return (
    region.zones.some(hasOwnRules) || constraints.some(({ constraint }) => constraint.preloadMw > constraint.ramMw)
  );
}

function directionsOf(inspection: Inspection, state: RegionPeriod): Direction[] {
  const { region, exchangesMw } = state;
  return region.borders.flatMap((border, k) =>
    [1, -1].map((sign): Direction => {
      const [from, to] = (sign > 0 ? [border.from, border.to] : [border.to, border.from]).map((zone) =>
        region.zones.indexOf(zone),
      );
      const { intuitive } = border;
      if (exchangesMw) return { from, to, intuitive, mw: constant(Math.max(0, sign * exchangesMw[k])) };
      const spread = minus(state.prices[to], state.prices[from]);
      const barred = intuitive && spread.terms.length === 0 && spread.constant < -PRICE;
      return {
        from,
        to,
        intuitive,
        mw: barred ? ZERO : inspection.conditions.unknown({ negative: false, positive: true }),
      };
    }),
  );
}

/** The exchanges add up to the positions, wherever borders can carry them. */
function checkSplit(
  inspection: Inspection,
  { region, period, positionsMw, exchangesMw }: RegionPeriod,
  directions: Direction[],
): void {
  const connected = new DisjointSets(region.zones.length);
  for (const { from, to } of directions) connected.join(from, to);
  for (const members of groupBy(region.zones.keys(), (k) => connected.find(k)).values()) {
    // In a plain region energy may also pass between zones that no border joins.
    if (region.mode === 'plain' && Math.abs(sum(members.map((k) => positionsMw[k]))) > VOLUME_MW / 2) continue;
    for (const k of members) {
      const touching = directions.filter(({ from, to }) => from === k || to === k);
      const exported = combine(...touching.map(({ from, mw }): [number, Linear] => [from === k ? 1 : -1, mw]));
      inspection.conditions.zero(minus(exported, constant(positionsMw[k])), VOLUME_MW, (by) => ({
        rule: exchangesMw ? 'flow-based-exchanges' : 'intuitive',
        where: inPeriod(`${inspection.zoneName(region.zones[k])} in region ${region.id}`, period),
        detail: `${exchangesMw ? 'its border exchanges' : 'exchanges from cheap to dear'} miss its position by ${by} MW`,
      }));
    }
  }
}

/** The load of one MW on a constraint, with no relief counted on an intuitive border. */
function loadFactor({ ptdf }: Constraint, { from, to, intuitive }: Direction): number {
  return intuitive ? Math.max(0, ptdf[from] - ptdf[to]) : ptdf[from] - ptdf[to];
}

function checkSpread(inspection: Inspection, state: RegionPeriod, direction: Direction): void {
  const { region, period, prices } = state;
  const { from, to, intuitive, mw } = direction;
  const [exporter, importer] = [from, to].map((k) => region.zones[k]);
  const { zones } = inspection.market;
  const where = inPeriod(`border ${zones[exporter].id} → ${zones[importer].id} in region ${region.id}`, period);
  const spread = minus(prices[to], prices[from]);
  const congestion = sum(
    state.constraints.map(({ constraint, shadowPrice }) => shadowPrice * loadFactor(constraint, direction)),
  );
  const flows = mw.constant > VOLUME_MW;
  const exact = flows && region.mode === 'bilaterally-intuitive';
  inspection.conditions[exact ? 'zero' : 'atMostZero'](minus(spread, constant(congestion)), PRICE, (by) => ({
    rule: 'flow-based-price',
    where,
    detail: `its price spread is ${by} EUR/MWh from what the shadow prices explain`,
  }));
  const published = inspection.price(importer, region.mtu, period) - inspection.price(exporter, region.mtu, period);
  if (!intuitive || !flows || published >= -PRICE) return;
  inspection.conditions.atLeastZero(spread, PRICE, (by) => ({
    rule: 'intuitive',
    where,
    detail: `${shown(mw.constant)} MW goes to a price that is ${by} EUR/MWh lower`,
  }));
}

function checkWithoutRelief(
  inspection: Inspection,
  { region, period, constraints }: RegionPeriod,
  directions: Direction[],
): void {
  for (const { constraint, shadowPrice } of constraints) {
    const where = (): string => inPeriod(`constraint ${region.id}/${constraint.id}`, period);
    const loads = directions.map((direction): [number, Linear] => [loadFactor(constraint, direction), direction.mw]);
    const overload = combine([1, constant(constraint.preloadMw - constraint.ramMw)], ...loads);
    inspection.conditions.atMostZero(overload, VOLUME_MW, (by) => ({
      rule: 'bilateral-limit',
      where: where(),
      detail: `with no relief counted, the exchanges exceed its RAM by ${by} MW`,
    }));
    if (shadowPrice <= PRICE) continue;
    inspection.conditions.atLeastZero(overload, VOLUME_MW, (by) => ({
      rule: 'shadow-price',
      where: where(),
      detail: `it is ${shown(shadowPrice)} EUR/MWh with ${by} MW of margin left, even with no relief counted`,
    }));
  }
}
