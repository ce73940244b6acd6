import { range, seeded } from '../random.js';

const DAYS = [
  ['2026-03-11', 24],
  ['2026-03-11', 24],
  ['2028-02-29', 24],
  ['2026-03-29', 23],
  ['2026-10-25', 25],
];

/** The dice for one session, and what they have settled for the whole of it. */
export function createDraw(seed) {
  const random = seeded(seed);
  const features = new Set();
  const [deliveryDay, dayHours] = random.pick(DAYS);
  features.add(`${dayHours}-hour day`);
  // Some sessions have few features, so that each is also met alone, and some have many.
  const richness = random.pick([0.3, 0.7, 1, 1, 1.6]);
  const feature = (name, probability) => {
    const used = random.chance(probability * richness);
    if (used) features.add(name);
    return used;
  };
  const hours = feature('orders all day', 0.04) ? dayHours : random.integer(1, 3);
  const firstHour = random.pick([0, 0, random.integer(0, dayHours - hours), dayHours - hours]);
  // Round figures make ties and degenerate optima common.
  const round = random.chance(0.6);
  features.add(round ? 'round figures' : 'uneven figures');
  const figure = (low, high, digits) =>
    round ? 10 * random.integer(Math.ceil(low / 10), Math.floor(high / 10)) : random.decimal(low, high, digits);

  /** The periods, counted from 1, that have orders. */
  const periods = (mtu) => range((hours * 60) / mtu, (firstHour * 60) / mtu + 1);
  const allPeriods = (mtu) => range((dayHours * 60) / mtu, 1);
  return {
    ...random,
    deliveryDay,
    features,
    feature,
    periods,
    startsAtMidnight: firstHour === 0,
    mw: (low, high) => figure(low, high, 1),
    price: (low, high) => figure(low, high, 2),
    /** `{[field]: make()}` or nothing, to be spread into an object. */
    optional: (name, probability, field, make) => (feature(name, probability) ? { [field]: make() } : {}),
    series: (mtu, make) => (random.chance(0.6) ? make() : allPeriods(mtu).map(make)),
    /** A series that is `idle` where there are no orders to absorb anything. */
    whileTrading: (mtu, make, idle) => allPeriods(mtu).map((period) => (periods(mtu).includes(period) ? make() : idle)),
  };
}
