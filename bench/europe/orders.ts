// Blocks and complex orders.
import type { Side } from '../../dist/market/market.js';
import type { BlockInput } from '../../dist/market/session.js';
import type { Hub } from './curves.js';
import { type Day, likelyPrice } from './day.js';
import { COMPLEX_ORDER_ZONES } from './map.js';
import { round, sum, times } from './random.js';

const BLOCK_HOURS = [1, 2, 3, 4, 4, 6, 8, 12, 16, 24];
const MIN_RATIOS = [0.2, 0.4, 0.5, 0.8];

export function addBlocks(day: Day, hubs: Hub[]): void {
  const { random } = day;
  const hubsByWeight = hubs
    .filter(({ area }) => !COMPLEX_ORDER_ZONES.includes(area.id))
    .flatMap((hub) => times(Math.ceil(hub.area.tradedGw), () => hub));
  let count = 0;
  while (count < day.settings.blocks) {
    const hub = random.pick(hubsByWeight);
    const side = random.chance(0.75) ? 'sell' : 'buy';
    const add = (hours: number, terms: Partial<BlockInput> = {}): string => {
      const id = `block-${++count}`;
      hub.blocks.push({ id, ...drawBlock(day, hub, side, hours), ...terms });
      return id;
    };
    const hours = random.pick(BLOCK_HOURS);
    const kind = random.next();
    if (kind < 0.06) {
      const exclusiveGroup = `group-${count}`;
      for (let left = random.whole(4, 24); left > 0; left--) add(hours, { exclusiveGroup });
    } else if (kind < 0.11) {
      const family = [add(hours)];
      for (let left = random.whole(1, 5); left > 0; left--) {
        family.push(add(random.whole(1, 4), { parents: [random.pick(family)] }));
      }
    } else add(hours, kind < 0.25 ? { minRatio: random.pick(MIN_RATIOS) } : {});
  }
}

function drawBlock({ random }: Day, { area }: Hub, side: Side, hours: number): Omit<BlockInput, 'id'> {
  const periodsPerHour = 60 / area.mtu;
  const startHour = random.whole(0, 24 - hours);
  const mw = Math.min(600, area.tradedGw * 60) * (random.next() ** 4 + 0.005);
  const flat = random.chance(0.7);
  const meanPrice = sum(times(hours, (hour) => likelyPrice(area, startHour + hour + 0.5))) / hours;
  return {
    side,
    price: round(meanPrice * (1 + 0.3 * random.bell()), 2),
    firstPeriod: startHour * periodsPerHour + 1,
    quantities: times(hours * periodsPerHour, () => Math.max(0.1, round(flat ? mw : mw * random.between(0.6, 1), 1))),
  };
}

/** Each step's price as a multiple of the plant's cost, and its share of the plant's size. */
const PLANT_STEPS = [
  [1, 0.5],
  [1.1, 0.3],
  [1.3, 0.2],
];

export function addComplexOrders({ random, settings }: Day, hubs: Hub[]): void {
  for (let index = 0; index < settings.complex; index++) {
    const { area, complexOrders } = firstHubIn(hubs, COMPLEX_ORDER_ZONES[index % COMPLEX_ORDER_ZONES.length]);
    const mw = random.between(40, area.tradedGw > 10 ? 400 : 150);
    const cost = area.typicalPrice * random.between(0.7, 1.3);
    complexOrders.push({
      id: `complex-${index + 1}`,
      side: 'sell',
      fixedTerm: round(mw * random.between(0, 150), 0),
      periods: times(1440 / area.mtu, (period) => ({
        period: period + 1,
        minQuantity: round(0.4 * mw, 1),
        steps: PLANT_STEPS.map(([markUp, share]) => [round(cost * markUp, 2), round(share * mw, 1)]),
      })),
    });
  }
}

export function firstHubIn(hubs: Hub[], zone: string): Hub {
  const hub = hubs.find(({ area }) => area.id === zone);
  if (!hub) throw new Error(`The map has no zone ${zone}`);
  return hub;
}
