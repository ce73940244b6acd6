import { range } from '../random.js';

const SIDES = ['buy', 'sell'];

/** One book for each of the zone's hubs. `weather` is what most zones have in common. */
export function drawBooks(draw, zone, weather) {
  const mood = weather && draw.chance(0.75) ? weather : 'calm';
  const centre = mood === 'negative prices' ? -draw.price(20, 90) : draw.price(20, 120);
  let count = 0;
  const hub = {
    zone,
    mood,
    id: (product) => `${product}${++count}`,
    near: (spread) =>
      Math.min(zone.maxPrice, Math.max(zone.minPrice, Number((centre + draw.price(-spread, spread)).toFixed(2)))),
    mtu: () => (zone.mtuMinutes < 60 && draw.feature('coarser orders', 0.25) ? draw.pick([30, 60]) : zone.mtuMinutes),
  };
  if (draw.feature('zone without orders', 0.04)) return [];
  const nemos = draw.feature('several hubs', 0.3) ? ['N1', 'N2', 'N3'].slice(0, draw.integer(2, 3)) : ['N1'];
  return nemos.map((nemo) => ({
    nemo,
    zone: zone.id,
    ...(zone.schedulingAreas ? { schedulingArea: draw.pick(zone.schedulingAreas).id } : {}),
    curves: drawCurves(draw, hub),
    blocks: draw.feature('blocks', 0.4) ? drawBlocks(draw, hub) : [],
    flexibleOrders: draw.feature('flexible orders', 0.12) ? [drawFlexible(draw, hub)] : [],
    complexOrders: draw.feature('complex orders', 0.2)
      ? range(draw.integer(1, 2)).map(() => drawComplex(draw, hub))
      : [],
  }));
}

function drawCurves(draw, hub) {
  const own = hub.zone.mtuMinutes;
  const numbered = draw.feature('merit order', 0.15);
  return [...new Set([own, hub.mtu(), hub.mtu()])].flatMap((mtu) =>
    draw.periods(mtu).flatMap((period) =>
      SIDES.filter(() => draw.chance(mtu === own ? 0.95 : 0.6))
        .flatMap((side) => (draw.chance(0.15) ? [side, side] : [side]))
        .map((side) => ({
          id: hub.id('c'),
          side,
          period,
          ...(mtu === own ? {} : { mtuMinutes: mtu }),
          ...(numbered && draw.chance(0.7) ? { meritOrder: draw.integer(1, 3) } : {}),
          ...drawShape(draw, hub, side),
        })),
    ),
  );
}

function drawShape(draw, { zone, mood, near }, side) {
  const steps = range(draw.integer(1, 4)).map(() => [near(60), draw.mw(10, 100)]);
  const [takingPrice, farPrice] = side === 'buy' ? [zone.maxPrice, zone.minPrice] : [zone.minPrice, zone.maxPrice];
  const pressed = mood === (side === 'buy' ? 'scarcity' : 'over-supply');
  if (pressed || draw.chance(0.4)) steps.push([takingPrice, pressed ? draw.mw(80, 400) : draw.mw(10, 60)]);
  if (draw.feature('orders near a limit', 0.05))
    steps.push([draw.pick([farPrice, 0.9 * takingPrice, 0.9 * farPrice]), draw.mw(10, 60)]);
  if (!draw.feature('sloped curves', 0.2)) return { steps };
  steps.sort(([a], [b]) => (side === 'sell' ? a - b : b - a));
  let totalMw = 0;
  const points = steps.flatMap(([price, mw], k) => {
    const start = k === 0 || draw.chance(0.4) ? [[price, totalMw]] : [];
    totalMw = Number((totalMw + mw).toFixed(1));
    return [...start, [price, totalMw]];
  });
  return { points };
}

function drawBlock(draw, hub) {
  const mtuMinutes = hub.mtu();
  const periods = draw.periods(mtuMinutes);
  const first = draw.integer(0, periods.length - 1);
  const flatMw = draw.chance(0.5) ? draw.mw(10, 100) : undefined;
  return {
    id: hub.id('b'),
    side: draw.pick(SIDES),
    mtuMinutes,
    price: draw.feature('blocks at a limit', 0.04) ? draw.pick([hub.zone.minPrice, hub.zone.maxPrice]) : hub.near(40),
    firstPeriod: periods[first],
    quantities: range(draw.integer(1, periods.length - first)).map(
      (k) => flatMw ?? (k > 0 && draw.chance(0.15) ? 0 : draw.mw(10, 100)),
    ),
    ...draw.optional('minimum ratios', 0.3, 'minRatio', () => draw.pick([0, 0.2, 0.5, 0.8])),
  };
}

function drawBlocks(draw, hub) {
  const blocks = range(draw.integer(1, 5)).map(() => drawBlock(draw, hub));
  if (draw.feature('identical blocks', 0.15)) blocks.push({ ...blocks[0], id: hub.id('b') });
  if (blocks.length < 2) return blocks;
  if (draw.feature('links', 0.35)) {
    blocks.slice(1).forEach((block, k) => {
      if (draw.chance(0.7)) block.parents = draw.some(blocks.slice(0, k + 1), 1, 2).map(({ id }) => id);
      if (block.parents?.length > 1) draw.features.add('several parents');
    });
  }
  if (draw.feature('loops', 0.2)) for (const block of draw.some(blocks, 2, 3)) block.loop = 'loop';
  if (draw.feature('exclusive groups', 0.3)) for (const block of draw.some(blocks, 2)) block.exclusiveGroup = 'group';
  return blocks;
}

function drawFlexible(draw, hub) {
  const mtuMinutes = hub.mtu();
  const order = { id: hub.id('f'), side: draw.pick(SIDES), mtuMinutes, price: hub.near(40), quantity: draw.mw(10, 80) };
  return draw.chance(0.7) ? { ...order, periods: draw.some(draw.periods(mtuMinutes), 1) } : order;
}

function drawComplex(draw, hub) {
  const floored = draw.feature('minimum quantities', 0.4);
  const periods = draw
    .periods(hub.zone.mtuMinutes)
    .filter((_, k) => k === 0 || draw.chance(0.9))
    .map((period) => {
      const steps = range(draw.integer(1, 3)).map(() => [hub.near(50), draw.mw(10, 50)]);
      return { period, steps, ...(floored ? { minQuantity: draw.mw(0, steps[0][1]) } : {}) };
    });
  return {
    id: hub.id('x'),
    side: draw.pick(['sell', 'sell', 'buy']),
    participant: 'P1',
    periods,
    ...draw.optional('fixed terms', 0.6, 'fixedTerm', () => draw.price(0, 1200)),
    ...draw.optional('classic complex orders', 0.4, 'variableTerm', () => hub.near(30)),
    ...draw.optional('gradients', 0.3, 'gradientUp', () => draw.mw(0, 40)),
    ...draw.optional('gradients', 0.3, 'gradientDown', () => draw.mw(0, 40)),
    ...draw.optional('scheduled stop', 0.3, 'scheduledStopPeriods', () => draw.integer(1, 3)),
  };
}
