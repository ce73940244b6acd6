// Why a complex order is on or off: its income or payment condition, on its schedule or on the best that it could have.
import type { ComplexOrder } from '../../market/market.js';
import type { BookResult } from '../../market/result.js';
import { acceptedSlices, stepSlices } from '../fills.js';
import { sum, tidy } from '../numbers.js';
import { type Step, step } from './explanation.js';
import { close, digits, type Formula, minus, plus, TOLERANCE, times } from './formula.js';
import { bidFor, gain, moneyMw, type Place, paradox, priceSeen, standing, type Verdict } from './workings.js';

type Offer = ComplexOrder['periods'][number];

export function explainComplex(
  place: Place,
  order: ComplexOrder,
  { status, matched }: BookResult['complexOrders'][number],
): Verdict {
  const name = order.side === 'sell' ? 'minimum income condition' : 'maximum payment condition';
  if (status === 'accepted') {
    const { steps } = testCondition(place, order, 'On its matched schedule', ({ period }) => matched[period]);
    if (order.variableTerm !== undefined) {
      steps.push(step('Its surplus in EUR counts its steps, and neither term.', stepSurplus(place, order, matched)));
    }
    return {
      reason: 'condition-met',
      summary: `is on, and meets its ${name}`,
      steps: [...steps, ...forcedPeriods(place, order, matched)],
    };
  }
  // Steps at the money may be counted or not. The count that agrees with the published status is the one shown.
  const tests = [TOLERANCE, -TOLERANCE].map((margin) =>
    testCondition(
      place,
      order,
      'On its best schedule (steps in the money and minimum quantities, gradients aside)',
      (offer) => Math.max(offer.minQuantityMw, inMoneyMw(place, order, offer, margin)),
    ),
  );
  const { steps, sign, energyMwh } =
    tests.find((test) => (status === 'rejected' ? test.sign <= 0 : test.sign >= 0)) ?? tests[0];
  const stopping = matched.flatMap((mw, period) => (mw > 0 ? [`${digits(mw)} MW in period ${period + 1}`] : []));
  if (stopping.length > 0) {
    const text = `Its scheduled stop is matched as a plain order (${stopping.join(', ')}), with this surplus in EUR.`;
    steps.push(step(text, stepSurplus(place, order, matched)));
  }
  if (status !== 'rejected') {
    const summary = `is off, although it could meet its ${name} at the published prices`;
    return { reason: 'paradoxically-rejected', summary, steps: [...steps, step(paradox(place))] };
  }
  if (energyMwh === 0)
    return { reason: 'out-of-the-money', summary: 'is off, because none of its steps is in the money', steps };
  if (sign === 0)
    return { reason: 'at-the-money', summary: `is off; it would only just meet its ${name}, and gain nothing`, steps };
  return { reason: 'condition-missed', summary: `is off, because it would miss its ${name}`, steps };
}

function inMoneyMw(place: Place, order: ComplexOrder, offer: Offer, margin: number): number {
  return moneyMw(order, stepSlices(offer), priceSeen(place, order, offer.period).value, margin);
}

/** In EUR: a schedule at the published prices, and at the prices of the order's own steps. */
function appraise(place: Place, order: ComplexOrder, mwIn: (offer: Offer) => number): { worth: Formula; bid: Formula } {
  const running = order.periods.filter((offer) => mwIn(offer) > 0);
  const worth = plus(running.map((offer) => times(mwIn(offer), priceSeen(place, order, offer.period))));
  const bid = bidFor(running.flatMap((offer) => acceptedSlices(stepSlices(offer), mwIn(offer))));
  return { worth: times(worth, order.mtu / 60), bid: times(bid, order.mtu / 60) };
}

function stepSurplus(place: Place, order: ComplexOrder, matchedMw: number[]): Formula {
  const { worth, bid } = appraise(place, order, ({ period }) => matchedMw[period]);
  return gain(order, tidy(worth.value), tidy(bid.value));
}

function testCondition(
  place: Place,
  order: ComplexOrder,
  schedule: string,
  mwIn: (offer: Offer) => number,
): { steps: Step[]; sign: number; energyMwh: number } {
  const energyMwh = (sum(order.periods.map(mwIn)) * order.mtu) / 60;
  const { worth, bid } = appraise(place, order, mwIn);
  const variable = order.variableTerm === undefined ? tidy(bid.value) : times(order.variableTerm, energyMwh);
  const spare = minus(gain(order, tidy(worth.value), variable), order.fixedTermEur);
  const against = order.variableTerm === undefined ? 'its steps' : 'its variable term × MWh';
  const steps = [
    step(`${schedule}, its ${digits(energyMwh)} MWh is worth this in EUR: Σ MW × price, × hours.`, worth),
    step('At the prices of its own steps, that energy comes to this in EUR.', bid),
    step(`Set against ${against}, and less its fixed term, this is left in EUR. It may not be below 0.`, spare),
  ];
  return { steps, energyMwh, sign: standing(spare.value, energyMwh) };
}

/** The periods in which it does not do what its steps alone would. */
function forcedPeriods(place: Place, order: ComplexOrder, matchedMw: number[]): Step[] {
  const periodsBy = new Map<string, number[]>();
  for (const offer of order.periods) {
    const mw = matchedMw[offer.period];
    const [least, most] = [TOLERANCE, -TOLERANCE].map((margin) => inMoneyMw(place, order, offer, margin));
    if (mw >= least - TOLERANCE && mw <= most + TOLERANCE) continue;
    const cause =
      mw > most && close(mw, offer.minQuantityMw)
        ? 'Its minimum quantity makes it trade out of the money'
        : `Its gradients ${mw > most ? 'make it trade out of the money' : 'keep it from trading all that is in the money'}`;
    periodsBy.set(cause, [...(periodsBy.get(cause) ?? []), offer.period + 1]);
  }
  return [...periodsBy].map(([cause, periods]) =>
    step(`${cause} in period${periods.length > 1 ? 's' : ''} ${periods.join(', ')}.`),
  );
}
