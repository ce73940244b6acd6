// Why a block that would have earned money is rejected, where the market did not pass it over.
import { hoursOf } from './calendar.js';
import type { Block, Book } from './market.js';
import type { BookResult, ZoneResult } from './result.js';

export type RejectionReason = NonNullable<BookResult['blocks'][number]['reason']>;

const RATIO_NOISE = 1e-6;

/** One for each block, from the published figures. A loop is judged as one. */
export function rejectionReasons(
  { blocks }: Book,
  cleared: BookResult['blocks'],
  zone: ZoneResult,
): (RejectionReason | undefined)[] {
  const loops = new Map<string, number[]>();
  const taken = new Map<string, number>();
  blocks.forEach(({ loop, exclusiveGroup }, k) => {
    if (loop !== undefined) loops.set(loop, [...(loops.get(loop) ?? []), k]);
    if (exclusiveGroup !== undefined) taken.set(exclusiveGroup, (taken.get(exclusiveGroup) ?? 0) + cleared[k].ratio);
  });
  const loopOf = (k: number): number[] => loops.get(blocks[k].loop ?? '') ?? [k];
  const margins = blocks.map((block) => marginEur(block, zone));
  return cleared.map(({ status }, index) => {
    if (status !== 'paradoxically-rejected') return undefined;
    const own = loopOf(index);
    const needed = new Set(own);
    for (const k of needed) {
      for (const parent of blocks[k].parents.flatMap(loopOf)) if (cleared[parent].ratio === 0) needed.add(parent);
    }
    if (needed.size > own.length && [...needed].reduce((eur, k) => eur + margins[k], 0) <= 0.01) return 'parent';
    const minRatio = Math.max(...own.map((k) => blocks[k].minRatio));
    const groups = own.flatMap((k) => blocks[k].exclusiveGroup ?? []);
    return groups.some((group) => 1 - (taken.get(group) ?? 0) < minRatio - RATIO_NOISE) ? 'exclusive-group' : undefined;
  });
}

/** What the whole block would earn, less the tolerance on its energy. */
function marginEur({ side, mtu, price, firstPeriod, quantitiesMw }: Block, zone: ZoneResult): number {
  const count = mtu / zone.mtuMinutes;
  const sign = side === 'sell' ? 1 : -1;
  return zone.price
    .slice(firstPeriod * count, (firstPeriod + quantitiesMw.length) * count)
    .reduce(
      (eur, own, t) =>
        eur + quantitiesMw[Math.floor(t / count)] * hoursOf(zone.mtuMinutes) * (sign * (own - price) - 0.001),
      0,
    );
}
