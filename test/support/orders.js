// Shorthand for writing small sessions. Everything is hourly and in period 1 unless it says otherwise.

export const MAX = 4000;
export const MIN = -500;

const curve = (side) => (id, steps, more) => ({
  list: 'curves',
  id,
  side,
  period: 1,
  ...(steps ? { steps } : {}),
  ...more,
});
export const buy = curve('buy');
export const sell = curve('sell');

export const block = (id, side, price, quantities, more) => ({
  list: 'blocks',
  id,
  side,
  price,
  firstPeriod: 1,
  quantities,
  ...more,
});

export const flexible = (id, side, price, quantity, more) => ({
  list: 'flexibleOrders',
  id,
  side,
  price,
  quantity,
  ...more,
});

/** `offers` has the steps of periods 1, 2 and so on; `minQuantity` applies to each. */
export const complex = (id, side, offers, { minQuantity = 0, ...more } = {}) => ({
  list: 'complexOrders',
  id,
  side,
  periods: offers.flatMap((steps, t) => (steps ? [{ period: t + 1, steps, minQuantity }] : [])),
  ...more,
});

export const line = (from, to, mw, more) => ({ id: from + to, from, to, forward: mw, backward: mw, ...more });

/** A region R with a border between each two zones, and constraints X1, X2 and so on in period 1. */
export const region = (zones, constraints, more) => ({
  id: 'R',
  zones,
  borders: zones.flatMap((a, k) => zones.slice(k + 1).map((b) => [a, b])),
  constraints: constraints.map(([ram, ptdf], k) => ({ id: `X${k + 1}`, period: 1, ram, ptdf })),
  ...more,
});

/** A series that starts with the given values. */
export const startingWith = (values, rest = 0, length = 24) => Array.from({ length }, (_, t) => values[t] ?? rest);

/**
 * Orders that hold a zone's price in periods 1, 2 and so on: 500 MW of price-taking demand against 1,000 MW on offer.
 * They are called `${name}-demand-1`, `${name}-supply-1` and so on.
 */
export const pricedAt = (name, prices) =>
  prices.flatMap((price, t) => [
    buy(`${name}-demand-${t + 1}`, [[MAX, 500]], { period: t + 1 }),
    sell(`${name}-supply-${t + 1}`, [[price, 1000]], { period: t + 1 }),
  ]);

/** `orders` lists each zone's orders; an order goes to N1 unless it names a `nemo`. `zones` adds fields by zone id. */
export function day(orders, { zones = {}, ...more } = {}) {
  const books = new Map();
  for (const [zone, list] of Object.entries(orders)) {
    for (const { list: field, nemo = 'N1', ...order } of list) {
      const book = books.get(`${zone}/${nemo}`) ?? { nemo, zone };
      books.set(`${zone}/${nemo}`, { ...book, [field]: [...(book[field] ?? []), order] });
    }
  }
  return {
    deliveryDay: '2026-03-11',
    zones: Object.keys(orders).map((id) => ({ id, mtuMinutes: 60, minPrice: MIN, maxPrice: MAX, ...zones[id] })),
    orderBooks: [...books.values()],
    ...more,
  };
}

/** It may trade `mw` either way in periods 1 and 2. */
export const storage = (id, mw, capacity, more) => ({
  list: 'storageOrders',
  id,
  maxCharge: startingWith([mw, mw]),
  maxDischarge: startingWith([mw, mw]),
  capacity,
  ...more,
});
