// A small day for the service's tests, whose prices can be worked out by eye.
//
// NORTH sells up to 300 MW at 20; SOUTH buys 200 MW and sells up to 300 MW at 70. While the line takes less than
// 200 MW, NORTH's price is 20 and SOUTH's 70. With room for all of it, both are 20. Alone, NORTH serves its own 50 MW.
import { randomBytes } from 'node:crypto';
import { seeded } from './random.js';

const HOURS = Array.from({ length: 24 }, (_, hour) => hour + 1);

function curves(name, side, price, quantity) {
  return HOURS.map((period) => ({
    id: `${name}-${period}`,
    side,
    period,
    steps: [[price, quantity]],
    participant: `${name}-trader`,
  }));
}

export function network({ deliveryDay = '2027-01-15', capacity = 100 } = {}) {
  const zone = (id) => ({ id, mtuMinutes: 60, minPrice: -500, maxPrice: 4000, decouplable: true });
  return {
    deliveryDay,
    zones: [zone('NORTH'), zone('SOUTH')],
    lines: [{ id: 'N-S', from: 'NORTH', to: 'SOUTH', forward: capacity, backward: capacity, tsos: ['GRID'] }],
  };
}

/** Every id in it starts with "alpha-". */
export function northBook() {
  return {
    nemo: 'ALPHA',
    zone: 'NORTH',
    curves: [...curves('alpha-wind', 'sell', 20, 300), ...curves('alpha-town', 'buy', 500, 50)],
    blocks: [{ id: 'alpha-block', side: 'sell', price: 1234.56, firstPeriod: 1, quantities: [10, 10] }],
  };
}

/** Every id in it starts with "beta-". */
export function southBook() {
  return {
    nemo: 'BETA',
    zone: 'SOUTH',
    curves: [...curves('beta-gas', 'sell', 70, 300), ...curves('beta-city', 'buy', 500, 200)],
    blocks: [{ id: 'beta-block', side: 'sell', price: 2345.67, firstPeriod: 1, quantities: [10, 10] }],
  };
}

/** About 100 bytes an order once it is compressed, so by default too large for a commit to carry. */
export function bulkyBook(nemo, zone, orders = 23_000) {
  const ids = randomBytes(96 * orders)
    .toString('base64')
    .match(/.{128}/g);
  return { nemo, zone, curves: ids.map((id) => ({ id, side: 'sell', period: 1, steps: [[900, 1]] })) };
}

export function wholeSession(settings) {
  return { ...network(settings), orderBooks: [northBook(), southBook()] };
}

export function firstPrices({ zones }) {
  return Object.fromEntries(zones.map(({ id, price }) => [id, price[0]]));
}

/** Hundreds of large blocks near the money against steep curves: a first result is easy, a proof out of reach. */
export function endlessSession(options = {}) {
  const random = seeded(1);
  const slope = (side, from, to) =>
    HOURS.map((period) => ({
      id: `${side}-${period}`,
      side,
      period,
      points: [
        [from, 0],
        [to, 1000],
      ],
    }));
  const blocks = Array.from({ length: 300 }, (_, index) => ({
    id: `block-${index}`,
    side: index % 2 ? 'buy' : 'sell',
    price: random.integer(9900, 10100) / 100,
    firstPeriod: 1,
    quantities: HOURS.map(() => random.integer(0, 400)),
  }));
  const book = { nemo: 'ALPHA', zone: 'NORTH', curves: [...slope('sell', 0, 200), ...slope('buy', 200, 0)], blocks };
  return { ...network(), orderBooks: [book], options: { gapEur: 0, ...options } };
}
