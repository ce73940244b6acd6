// National prices by brute force, for one hour of two zones with steps on offer and a line between them. It shares
// nothing with the product: zonal prices come from trying every price of a step, and the volume from a walk down a grid.
import { range, seeded } from './random.js';

/** All figures are multiples of 10, so that prices change only at multiples of 10 MW. */
export function drawHour(seed) {
  const { integer } = seeded(`national ${seed}`);
  const tens = (low, high) => 10 * integer(low, high);
  const supply = () => [...range(integer(1, 3)).map(() => [tens(1, 12), tens(2, 12)]), [300, 2000]];
  const bids = range(integer(2, 6)).map((meritOrder) => ({
    zone: integer(0, 1),
    price: meritOrder === 0 ? 3000 : tens(1, 14),
    mw: tens(1, 12),
    meritOrder,
  }));
  return { supply: [supply(), supply()], lineMw: tens(0, 6), bids };
}

const offeredMw = (steps, price) => steps.reduce((mw, [own, size]) => mw + (own <= price ? size : 0), 0);
const priceFor = (steps, mw) => Math.min(...steps.map(([own]) => own).filter((own) => offeredMw(steps, own) >= mw));

function costEur(steps, mw) {
  let left = mw;
  return steps
    .toSorted(([a], [b]) => a - b)
    .reduce((eur, [price, size]) => {
      const taken = Math.min(size, left);
      left -= taken;
      return eur + price * taken;
    }, 0);
}

function dispatch({ supply, lineMw, bids }, volumeMw) {
  const queue = bids.toSorted((a, b) => b.price - a.price || a.meritOrder - b.meritOrder);
  const demand = [0, 0];
  let [left, valueEur, lastPrice] = [volumeMw, 0, Infinity];
  for (const { zone, price, mw } of queue) {
    if (left <= 1e-9) break;
    demand[zone] += Math.min(mw, left);
    valueEur += price * Math.min(mw, left);
    [left, lastPrice] = [left - mw, price];
  }
  // The least prices at which the demand is met: the common one, unless the line keeps a zone from it.
  const common = priceFor(supply.flat(), volumeMw - 1e-9);
  const prices = supply.map((steps, zone) => {
    const [least, most] = [demand[zone] - lineMw, demand[zone] + lineMw].map((mw) =>
      mw <= 1e-9 ? -500 : priceFor(steps, mw - 1e-9),
    );
    return Math.min(Math.max(common, least), most);
  });
  const corners = supply.flatMap((steps, zone) =>
    steps.map(([own]) => (zone ? -1 : 1) * (offeredMw(steps, own) - demand[zone])),
  );
  const flows = [-lineMw, lineMw, -demand[0], demand[1], ...corners].filter(
    (mw) => Math.abs(mw) <= lineMw && mw >= -demand[0] && mw <= demand[1],
  );
  const cost = Math.min(...flows.map((mw) => costEur(supply[0], demand[0] + mw) + costEur(supply[1], demand[1] - mw)));
  const spareEur = lastPrice * volumeMw - prices[0] * demand[0] - prices[1] * demand[1];
  return { demand, welfare: valueEur - cost, spareEur };
}

/** The largest volume whose last bid covers what it costs at zonal prices. */
export function searchHour(hour) {
  const pays = (mw) => dispatch(hour, mw).spareEur >= -1e-7;
  const totalMw = hour.bids.reduce((sum, { mw }) => sum + mw, 0);
  let low = totalMw;
  while (!pays(low)) low -= 0.25;
  for (let step = 0.125; step > 1e-7 && low < totalMw; step /= 2) if (pays(low + step)) low += step;
  return dispatch(hour, low);
}
