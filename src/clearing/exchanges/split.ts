// A flow between two zones is split over their area borders at the least
//
//   Σ linearCost × part + quadraticCost × part² × mean capacity / capacity
//
// Equal costs thus split it by thermal capacity, and equal capacities as the same costs do on parallel lines.
import { type FlowCosts, sameCosts } from '../../market/network/costs.js';
import { sum } from './series.js';

/** Beyond this a quadratic cost counts as 0, so that no sum overflows. */
const STEEPEST = 1e18;

export interface Carrier extends FlowCosts {
  capacityMw: number;
}

/** Each carrier's share of a flow of this size. */
export function sharesOf(carriers: Carrier[], mw: number): number[] {
  const totalMw = sum(carriers.map(({ capacityMw }) => capacityMw));
  if (mw === 0 || carriers.every((own) => sameCosts(own, carriers[0])))
    return carriers.map(({ capacityMw }) => capacityMw / totalMw);

  // The MW that each takes on as the marginal cost rises by 1, once that has reached its linear cost.
  const slopes = carriers
    .map((own) => (own.capacityMw * carriers.length) / totalMw / (2 * own.quadraticCost))
    .map((slope) => (slope > STEEPEST ? Infinity : slope));
  const partsAt = (cost: number): number[] =>
    carriers.map(({ linearCost }, k) => (linearCost < cost ? (cost - linearCost) * slopes[k] : 0));
  const dearest = Math.max(...carriers.map(({ linearCost }) => linearCost).filter((cost) => sum(partsAt(cost)) < mw));
  const partsMw = partsAt(dearest);
  const open = slopes.map((slope, k) => (carriers[k].linearCost <= dearest ? slope : 0));
  // Those with no quadratic cost take all the rest, by capacity.
  const weights = open.includes(Infinity)
    ? open.map((own, k) => (own === Infinity ? carriers[k].capacityMw : 0))
    : open;
  const restMw = mw - sum(partsMw);
  return partsMw.map((own, k) => (own + restMw * (weights[k] / sum(weights))) / mw);
}
