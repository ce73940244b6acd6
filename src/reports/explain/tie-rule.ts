// Prices that no order pins. The tie rule minimises Σ (price − the middle of its zone's interval)².
import { type Step, step } from './explanation.js';
import { average, close, digits, formula } from './formula.js';
import { narrowedInterval, ownInterval } from './interval.js';
import { curvesAt, type Setter, type Spot } from './setters.js';

function priceAt({ outcome, zone, period }: Spot): number {
  return outcome.result.zones[zone].price[period];
}

/** A zone without curves adds no term. */
export function hasCurves(spot: Spot): boolean {
  return curvesAt(spot).length > 0;
}

export function intervalStep(spot: Spot): Step & { value: number } {
  const [own, { low, high }] = [ownInterval(spot), narrowedInterval(spot)];
  const who = `The ${hasCurves(spot) ? 'curves' : 'price limits'} of ${spot.outcome.zoneId(spot.zone)}`;
  const beside = own.low === low && own.high === high ? '' : ', narrowed across its lines,';
  const text = `${who}${beside} give the interval from ${digits(low)} to ${digits(high)} EUR/MWh. This is its middle.`;
  return { value: (low + high) / 2, ...step(text, average([low, high])) };
}

export function middleSetter(spot: Spot): Setter | undefined {
  const middle = intervalStep(spot);
  if (!close(middle.value, priceAt(spot))) return undefined;
  const summary = 'no order pins the price, and the tie rule takes the middle of those that fit';
  return { reason: 'tie-rule', summary, steps: [middle] };
}

/** Zones that must have one price take the mean of their middles. */
export function sharedMiddleSetter(tied: Spot[]): Setter | undefined {
  const price = priceAt(tied[0]);
  const equals = tied.filter((spot) => close(priceAt(spot), price));
  const middles = (equals.some(hasCurves) ? equals.filter(hasCurves) : equals).map(intervalStep);
  const mean = average(middles.map(({ value }) => value));
  if (!close(mean.value, price)) return undefined;
  const zones = equals.map(({ outcome, zone }) => outcome.zoneId(zone)).join(', ');
  return {
    reason: 'tie-rule',
    summary: `no order pins the price that ${zones} share, and the tie rule takes the mean of their intervals’ middles`,
    steps: [...middles, step('The mean of those middles.', mean)],
  };
}

export function edgeSetter(spot: Spot): Setter | undefined {
  const { low, high } = ownInterval(spot);
  const edge = [low, high].find((end) => close(end, priceAt(spot)));
  if (edge === undefined) return undefined;
  const way = edge === low ? 'lower' : 'higher';
  return {
    reason: 'constrained-tie-rule',
    summary: `the prices and orders that it is bound up with pull it ${way}, as far as its curves allow`,
    steps: [intervalStep(spot), step(`At any ${way} price, its curves would be matched differently.`, formula(edge))],
  };
}

export function constrainedSetter(spot: Spot): Setter {
  return {
    reason: 'constrained-tie-rule',
    summary:
      'no single order sets it, and the tie rule takes the prices nearest their middles that meet every other rule',
    steps: [
      intervalStep(spot),
      step('The price conditions of the network, or of orders that span periods, keep it from there.'),
    ],
  };
}
