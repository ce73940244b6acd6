// Long-term allocations and storage orders. They are drawn last, so the rest of the day stays as it was.
import type { OrderBookInput, RegionInput } from '../../dist/market/session.js';
import type { Day } from './day.js';
import { REGIONS } from './map.js';
import { round } from './random.js';

const REGION = 'Core';
const STORAGE_HOURS = [1, 2, 2, 4, 8];

export function addLongTerm({ random }: Day, regions: RegionInput[]): void {
  const capacityMw = (): number => Math.round(random.between(200, 1500));
  const borders = REGIONS.find(({ id }) => id === REGION)?.borders ?? [];
  for (const region of regions.filter(({ id }) => id === REGION)) {
    region.longTerm = borders.map(([from, to]) => ({ from, to, forward: capacityMw(), backward: capacityMw() }));
  }
}

export function addStorage({ random, settings }: Day, books: OrderBookInput[]): void {
  for (let count = 1; count <= settings.storage; count++) {
    const book = random.pick(books);
    const mw = round(5 + 195 * random.next() ** 3, 1);
    const capacity = mw * random.pick(STORAGE_HOURS);
    book.storageOrders ??= [];
    book.storageOrders.push({
      id: `storage-${count}`,
      maxCharge: mw,
      maxDischarge: mw,
      capacity,
      initialLevel: round(capacity * random.between(0, 0.5), 1),
      efficiency: round(random.between(0.75, 0.92), 3),
      spread: round(random.between(1, 15), 2),
    });
  }
}
