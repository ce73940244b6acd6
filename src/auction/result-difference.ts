// Where two results of one session differ in a price or a volume, beyond the verifier's tolerances.
import { isDeepStrictEqual } from 'node:util';
import { hoursOf } from '../market/calendar.js';
import { isRecord, pointerOf } from '../market/pointer.js';
import { PRODUCTS } from '../market/products/products.js';
import type { Result } from '../market/result.js';
import { moneyToleranceEur, PRICE, RATIO, VOLUME_MW } from '../verify/tolerances.js';

const VOLUMES = 'netPosition matchedBuy matchedSell curtailedBuy curtailedSell flow received remainingMargin'.split(
  ' ',
);

/** By field, and for all below it. Sums of money follow from these. */
const TOLERANCES = new Map<string, number>([
  ['price', PRICE],
  ['shadowPrice', PRICE],
  ['netPositionShadowPrice', PRICE],
  ['ratio', RATIO],
  ['alpha', RATIO],
  ['period', 0],
  ['priceRounded', 0],
  ['netPositionRounded', 0],
  ...[...VOLUMES, ...Object.values(PRODUCTS).flatMap(({ volumes = [] }) => volumes)].map((field): [string, number] => [
    field,
    VOLUME_MW,
  ]),
]);

/** What welfare moves by when each net position does so by its rounding. */
export function welfareToleranceEur({ zones }: Result): number {
  let exposure = 0;
  for (const { price, mtuMinutes } of zones) for (const own of price) exposure += Math.abs(own) * hoursOf(mtuMinutes);
  return moneyToleranceEur(exposure);
}

/** The first one, or undefined. A part that `published` lacks altogether is not compared. */
export function resultDifference(published: Result, recreated: Result): string | undefined {
  return differenceAt([], withoutTraces(published), withoutTraces(recreated), undefined);
}

/** Hubs' exchanges are listed only where there are any, so a millionth of a MW can add an entry. */
function withoutTraces(result: Result): Result {
  const { scheduledExchanges: all } = result;
  const hubs = all?.hubs.filter(({ flow }) => flow.some((mw) => Math.abs(mw) > VOLUME_MW));
  return all && hubs ? { ...result, scheduledExchanges: { ...all, hubs } } : result;
}

function differenceAt(keys: string[], then: unknown, now: unknown, tolerance: number | undefined): string | undefined {
  if (Array.isArray(then) && Array.isArray(now) && then.length !== now.length)
    return `${pointerOf(keys)} has ${then.length} entries in the result, and ${now.length} in the replay`;
  if (Array.isArray(then) || isRecord(then)) {
    for (const [key, value] of Object.entries(then)) {
      // Figures that agree within the tolerance may still round to different ticks.
      const unrounded = tolerance === undefined && /^(.+)Rounded$/.exec(key)?.[1];
      if (unrounded && !isDeepStrictEqual(Object(then)[unrounded], Object(now)[unrounded])) continue;
      // Below `netPosition` the keys are zones' ids, which may be any word.
      const found = differenceAt([...keys, key], value, Object(now)[key], tolerance ?? TOLERANCES.get(key));
      if (found) return found;
    }
    return undefined;
  }
  if (tolerance === undefined || then === now) return undefined;
  if (typeof then === 'number' && typeof now === 'number' && Math.abs(then - now) <= tolerance) return undefined;
  return `${pointerOf(keys)} is ${then} in the result, and ${now ?? 'absent'} in the replay`;
}
