// Prices that no order pins. The tie rule minimises Σ (price − the middle of its zone's interval)².
// An interval's ends are limit prices, so only a reader who may see every order behind them is given any figure of it.
import { type Step, step } from './explanation.js';
import { average, close, formula } from './formula.js';
import { type Interval, narrowedInterval, ownInterval } from './interval.js';
import { curvesAt, priceAt, type Setter, type Spot } from './setters.js';
import { cents, listed, perMwh, zoneList } from './words.js';

/** A zone without curves adds no term. */
export function hasCurves(spot: Spot): boolean {
  return curvesAt(spot).length > 0;
}

function middleOf({ low, high }: Interval): number {
  return (low.price + high.price) / 2;
}

const WITHHELD = 'Its ends may be limit prices of other parties, and are not shown.';

export function intervalStep(spot: Spot): Step {
  const { low, high, visible } = narrowedInterval(spot);
  const zone = spot.outcome.zoneId(spot.zone);
  if (!visible)
    return step(
      `The tie rule starts from the middle of the interval of prices at which ${zone} would trade the same. ${WITHHELD}`,
    );
  const ends = `from ${cents(low.price)} (${low.setBy}) to ${perMwh(high.price)} (${high.setBy})`;
  return step(
    `${zone} would trade the same at any price ${ends}. This is the middle.`,
    average([low.price, high.price]),
  );
}

export function middleSetter(spot: Spot): Setter | undefined {
  const interval = narrowedInterval(spot);
  if (!close(middleOf(interval), priceAt(spot))) return undefined;
  const { low, high, visible } = interval;
  if (visible && close(low.price, high.price)) {
    const summary = `no other price would fit ${listed([...new Set([low.setBy, high.setBy])])}`;
    return {
      reason: 'tie-rule',
      summary,
      steps: [step('The interval of prices that fit is this one price.', formula(low.price))],
    };
  }
  const range = visible
    ? `between ${low.setBy} at ${cents(low.price)} and ${high.setBy} at ${perMwh(high.price)}`
    : 'of the prices that fit';
  const steps = [intervalStep(spot), ...(visible ? [] : [step('The price is that middle.', formula(priceAt(spot)))])];
  return {
    reason: 'tie-rule',
    summary: `no order pins it, and the tie rule takes the middle ${range}`,
    steps,
  };
}

/** Zones that must have one price take the mean of their middles. */
export function sharedMiddleSetter(tied: Spot[]): Setter | undefined {
  const price = priceAt(tied[0]);
  const equals = tied.filter((spot) => close(priceAt(spot), price)).sort((a, b) => a.zone - b.zone);
  const counted = equals.some(hasCurves) ? equals.filter(hasCurves) : equals;
  const intervals = counted.map(narrowedInterval);
  const mean = average(intervals.map(middleOf));
  if (!close(mean.value, price)) return undefined;
  const zones = zoneList(
    tied[0].outcome,
    counted.map(({ zone }) => zone),
  );
  return {
    reason: 'tie-rule',
    summary: `no order pins it, and the tie rule takes the mean of the middles of the prices that fit ${zones}`,
    // With the mean, all the middles but one would give that one away.
    steps: intervals.every(({ visible }) => visible)
      ? [...counted.map(intervalStep), step('The mean of those middles.', mean)]
      : [
          step(`Each zone would trade the same within an interval of prices. ${WITHHELD}`),
          step('The mean of their middles.', formula(price)),
        ],
  };
}

/** To say that a price is at an end is to give that end away. */
export function edgeSetter(spot: Spot): Setter | undefined {
  const { low, high, visible } = ownInterval(spot);
  const edge = [low, high].find(({ price }) => close(price, priceAt(spot)));
  if (!edge || !visible) return undefined;
  const way = edge === low ? 'lower' : 'higher';
  const zone = spot.outcome.zoneId(spot.zone);
  return {
    reason: 'constrained-tie-rule',
    summary: `other zones or periods pull ${zone} ${way}, as far as ${edge.setBy} allows`,
    steps: [
      intervalStep(spot),
      step(`At any ${way} price, the curves of ${zone} would be matched differently.`, formula(edge.price)),
    ],
    setIn: spot.zone,
  };
}

export function constrainedSetter(spot: Spot): Setter {
  return {
    reason: 'constrained-tie-rule',
    summary: 'it is bound up with the prices of other zones or periods, and the tie rule settles them together',
    steps: [
      intervalStep(spot),
      step('The price conditions of the network, or of orders that span periods, keep it from that middle.'),
    ],
  };
}
