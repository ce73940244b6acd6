// What long-term allocations, and the limits on a zone's net position, have to do with its price.
import type { Region } from '../../market/market.js';
import { overlapping } from '../numbers.js';
import type { Outcome } from '../outcome.js';
import { type Step, step } from './explanation.js';
import { digits, plus, TOLERANCE, times } from './formula.js';
import { clock, eur, perMwh } from './words.js';

/** `period` is the zone's. */
export function allocationSteps(outcome: Outcome, zone: number, period: number): Step[] {
  const { id, mtu, decoupled } = outcome.market.zones[zone];
  const { price, netPositionShadowPrice } = outcome.result.zones[zone];
  const region = outcome.market.regions.find(({ zones }) => zones.includes(zone) && !decoupled);
  const steps = region
    ? overlapping(mtu, period, region.mtu).flatMap((own) => longTermSteps(outcome, region, own))
    : [];
  const shadowPrice = netPositionShadowPrice?.[period] ?? 0;
  if (Math.abs(shadowPrice) <= TOLERANCE) return steps;
  const outside = plus([price[period], shadowPrice]);
  const text = `The limits on the net position of ${id} have a shadow price of ${perMwh(shadowPrice)}, so outside them its energy is worth ${perMwh(outside.value)}.`;
  return [...steps, step(text, outside)];
}

/** None where the flow-based domain alone holds the positions. */
export function longTermSteps(outcome: Outcome, region: Region, period: number): Step[] {
  const { market, result } = outcome;
  const { alpha: alphas, constraints } = result.flowBased[market.regions.indexOf(region)];
  const alpha = alphas?.[period] ?? 1;
  if (alpha === 1) return [];
  const earned = plus(
    region.constraints.flatMap(({ period: own, ramMw, preloadMw }, k) =>
      own === period && constraints[k].shadowPrice !== 0 ? [times(constraints[k].shadowPrice, ramMw - preloadMw)] : [],
    ),
  );
  const widen = `Long-term allocations widen region ${region.id} in ${clock(outcome, region.mtu, period)}: they count for ${digits(100 * (1 - alpha), 4)}%, and its flow-based domain for the rest.`;
  const balance = alpha > 0 ? 'as much as' : 'no more than';
  const text = `So its constraints earn ${balance} the allocations would at these prices: Σ shadow price × RAM is ${eur(earned.value)} an hour.`;
  return [step(widen), step(text, earned)];
}
