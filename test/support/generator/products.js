// Mixes storage, national prices, time priority and the finer kinds of decoupling into a generated session. It has dice
// of its own, so that the rest of the session stays what its seed always gave.
import { range, seeded } from '../random.js';

export function addProducts(session, seed, features) {
  const random = seeded(`products ${seed}`);
  const feature = (name, probability) => random.chance(probability) && features.add(name);
  const round = features.has('round figures');
  const figure = (low, high) => (round ? 10 * random.integer(low / 10, high / 10) : random.decimal(low, high, 2));
  const dice = { ...random, figure, dayHours: { '2026-03-29': 23, '2026-10-25': 25 }[session.deliveryDay] ?? 24 };
  const zoneOf = (book) => session.zones.find(({ id }) => id === book.zone);

  if (feature('storage orders', 0.5)) {
    for (const book of session.orderBooks.filter(() => random.chance(0.5))) {
      book.storageOrders = range(random.integer(1, 2)).map((k) => drawStorage(dice, `st${k}`, book, zoneOf(book)));
    }
  }
  const hourly = session.zones.filter(({ mtuMinutes, virtual }) => mtuMinutes === 60 && !virtual);
  if (hourly.length > 0 && feature('national prices', 0.4)) {
    const zones = random.some(hourly, Math.min(2, hourly.length)).map(({ id }) => id);
    session.nationalPrices = [{ id: 'PUN', zones }];
    for (const book of session.orderBooks.filter(({ zone }) => zones.includes(zone))) addBids(dice, book);
  }
  if (feature('time priority', 0.3)) {
    for (const order of session.orderBooks.flatMap((book) => [...book.blocks, ...book.complexOrders])) {
      if (random.chance(0.7)) order.modifiedAt = `2026-03-10T0${random.integer(7, 9)}:00:00Z`;
    }
  }
  if (session.orderBooks.length > 1 && feature('decoupled books', 0.1)) {
    const { nemo, zone } = random.pick(session.orderBooks);
    session.decoupled.books = [{ nemo, zone }];
  }
  for (const zone of session.zones.filter(({ decouplable }) => decouplable)) {
    if (feature("neighbours' price", 0.7)) zone.decoupledPrice = 'neighbours';
  }
}

function drawStorage({ chance, pick, figure, dayHours }, id, { curves }, { mtuMinutes }) {
  const trading = new Set(curves.filter((curve) => !curve.mtuMinutes).map(({ period }) => period));
  const allDay = chance(0.15);
  const limit = () => {
    const mw = figure(10, 60);
    return allDay ? mw : range((dayHours * 60) / mtuMinutes, 1).map((period) => (trading.has(period) ? mw : 0));
  };
  const capacity = figure(10, 100);
  return {
    id,
    maxCharge: limit(),
    maxDischarge: limit(),
    capacity,
    initialLevel: pick([0, 0, capacity / 2, capacity]),
    efficiency: pick([1, 0.9, 0.8, 0.5]),
    spread: pick([0, 0, 5, 10]),
  };
}

/** Some buying curves become bids at the national price, one for each step. */
function addBids({ chance, integer }, book) {
  book.curves = book.curves.flatMap((curve) => {
    if (curve.side === 'sell' || !curve.steps || chance(0.3)) return [curve];
    return curve.steps.map((step, k) => ({
      ...curve,
      id: `${curve.id}.${k}`,
      steps: [step],
      nationalPrice: 'PUN',
      ...(chance(0.7) ? { meritOrder: integer(1, 9) } : {}),
    }));
  });
}
