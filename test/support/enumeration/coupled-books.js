import { block, buy, complex, day, line, region, sell } from '../orders.js';
import { range, seeded } from '../random.js';

const REGION = ['A', 'B', 'C'];
const ZONES = [...REGION, 'D'];

/**
 * A dozen orders, each large enough to move the prices: blocks with links and exclusive groups, and complex orders of
 * both kinds. Three zones form a flow-based region, and lines join a fourth to it.
 */
export function generateCoupledBook(seed) {
  const random = seeded(`coupled book ${seed}`);
  const { integer, decimal, chance, pick, some } = random;
  const draw = { ...random, price: distinctPrices(random), periods: range(integer(1, 3), 1) };
  const orders = Object.fromEntries(ZONES.map((zone) => [zone, drawCurves(draw)]));
  const complexCount = integer(3, 6);
  for (const k of range(complexCount)) orders[pick(ZONES)].push(drawComplex(draw, k));
  // Links and groups stay within one book, so the blocks are kept to few zones.
  const homes = some(ZONES, 2, 3);
  for (const k of range(12 - complexCount)) orders[pick(homes)].push(drawBlock(draw, k));
  for (const zone of homes)
    relate(
      draw,
      orders[zone].filter(({ list }) => list === 'blocks'),
    );

  const constraints = draw.periods.flatMap((period) =>
    range(integer(1, 3), 1).map((k) => ({
      id: `X${k}`,
      period,
      ram: decimal(5, 50, 1),
      ptdf: Object.fromEntries(REGION.map((zone) => [zone, decimal(-0.5, 0.5, 3)])),
    })),
  );
  const lines = some(REGION, 1, chance(0.5) ? 2 : 1).map((zone) =>
    line(zone, 'D', decimal(10, 100, 1), { backward: decimal(10, 100, 1) }),
  );
  return day(orders, { lines, flowBased: [region(REGION, [], { constraints })] });
}

/** With two steps at one price, a classic order's volume, and so its condition, would be open. */
function distinctPrices({ decimal }) {
  const used = new Set();
  return (low, high) => {
    let price = decimal(low, high, 2);
    while (used.has(price)) price = decimal(low, high, 2);
    used.add(price);
    return price;
  };
}

/** The last steps are deep enough to keep prices off the limits. */
function drawCurves({ integer, decimal, price, periods }) {
  const steps = (last) => [...range(integer(2, 4)).map(() => [price(10, 110), decimal(10, 50, 1)]), [last, 3000]];
  return periods.flatMap((period) => [
    sell(`s${period}`, steps(price(250, 300)), { period }),
    buy(`b${period}`, [[price(150, 200), decimal(20, 100, 1)], ...steps(price(-100, -50))], { period }),
  ]);
}

function drawBlock({ integer, decimal, chance, pick, price, periods }, k) {
  const side = pick(['sell', 'sell', 'buy']);
  const firstPeriod = pick(periods);
  const quantities = range(integer(1, periods.length - firstPeriod + 1)).map(() => decimal(40, 180, 1));
  const minRatio = chance(0.2) ? pick([0.3, 0.5, 0.8]) : 1;
  return block(`k${k}`, side, side === 'sell' ? price(10, 75) : price(45, 110), quantities, { firstPeriod, minRatio });
}

function relate({ chance, some }, blocks) {
  blocks.forEach((child, k) => {
    if (k > 0 && chance(0.3)) child.parents = some(blocks.slice(0, k), 1, 2).map(({ id }) => id);
  });
  if (blocks.length > 1 && chance(0.6)) for (const member of some(blocks, 2, 3)) member.exclusiveGroup = 'group';
}

/** A classic order bids keenly, and keeps its true cost in its condition. */
function drawComplex({ integer, decimal, chance, pick, price, periods }, k) {
  const side = pick(['sell', 'sell', 'sell', 'buy']);
  const classic = k === 0 || (k > 1 && chance(0.5));
  const [low, high] = side === 'sell' ? [1, classic ? 40 : 65] : [classic ? 80 : 55, 120];
  const offers = periods.map(() => range(integer(1, 2)).map(() => [price(low, high), decimal(30, 100, 1)]));
  return complex(`c${k}`, side, offers, {
    minQuantity: chance(0.4) ? decimal(5, 30, 1) : 0,
    fixedTerm: decimal(0, 1200 * periods.length, 2),
    ...(classic ? { variableTerm: side === 'sell' ? price(20, 60) : price(50, 90) } : {}),
  });
}
