// Why a complex order is on or off: its income or payment condition, on its schedule or on the best that it could have.
import type { ComplexOrder } from '../../market/market.js';
import type { BookResult } from '../../market/result.js';
import { acceptedSlices, stepSlices } from '../fills.js';
import { sum, tidy } from '../numbers.js';
import { type Step, step } from './explanation.js';
import { close, type Formula, minus, over, plus, TOLERANCE, times } from './formula.js';
import { refOf, type WhatIf, whatIf } from './if-accepted.js';
import { cents, clock, clockRuns, eur, mw, mwh, perMwh } from './words.js';
import { bidFor, gain, moneyMw, type Place, priceSeen, standing, type Verdict } from './workings.js';

type Offer = ComplexOrder['periods'][number];

/** The condition on one schedule, at the published prices. */
interface Test {
  steps: Step[];
  sign: number;
  energyMwh: number;
  spareEur: number;
  /** The schedule's mean price against the break-even price. */
  compared: (relation: string) => string;
  figures: Pick<Verdict, 'breakEvenPrice'>;
}

export function explainComplex(
  place: Place,
  order: ComplexOrder,
  { status, matched }: BookResult['complexOrders'][number],
): Verdict {
  const name = order.side === 'sell' ? 'minimum income condition' : 'maximum payment condition';
  if (status === 'accepted') {
    const { steps, spareEur, compared, figures } = testCondition(
      place,
      order,
      'On its matched schedule',
      ({ period }) => matched[period],
    );
    if (order.variableTerm !== undefined) {
      const surplus = stepSurplus(place, order, matched);
      steps.push(step(`Its surplus of ${eur(surplus.value)} counts its steps, and neither term.`, surplus));
    }
    const summary = `is on, because ${compared('meets')}, which leaves ${eur(Math.max(0, spareEur))} beyond its ${name}`;
    return { reason: 'condition-met', summary, steps: [...steps, ...forcedPeriods(place, order, matched)], ...figures };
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
  const { steps, sign, energyMwh, spareEur, compared, figures } =
    tests.find((test) => (status === 'rejected' ? test.sign <= 0 : test.sign >= 0)) ?? tests[0];
  const stopping = matched.flatMap((volume, period) =>
    volume > 0 ? [`${mw(volume)} in ${clock(place.outcome, order.mtu, period)}`] : [],
  );
  if (stopping.length > 0) {
    const surplus = stepSurplus(place, order, matched);
    const text = `Its scheduled stop is matched as a plain order (${stopping.join(', ')}), with a surplus of ${eur(surplus.value)}.`;
    steps.push(step(text, surplus));
  }
  if (status !== 'rejected') {
    const { why, steps: trial, ...tried } = tryOn(place, order);
    const summary = `is off although ${compared('meets')}${why}`;
    return { reason: 'paradoxically-rejected', summary, steps: [...steps, ...trial], ...figures, ...tried };
  }
  if (energyMwh === 0) {
    const whole = testCondition(place, order, 'On all that it offers', (offer) =>
      sum(offer.steps.map(({ quantityMw }) => quantityMw)),
    );
    const summary = `is off, because none of its steps is in the money; on all that it offers, ${whole.compared('compares with')}`;
    return {
      reason: 'out-of-the-money',
      summary,
      steps: [...whole.steps, ...steps.slice(tests[0].steps.length)],
      ...whole.figures,
    };
  }
  if (sign === 0) {
    return {
      reason: 'at-the-money',
      summary: `is off, because ${compared('only just meets')}, so it would gain nothing`,
      steps,
      ...figures,
    };
  }
  const summary = `is off, because ${compared('misses')}, so it would fall ${eur(-spareEur)} short of its ${name}`;
  return { reason: 'condition-missed', summary, steps, ...figures };
}

function tryOn(place: Place, order: ComplexOrder): WhatIf {
  const ref = refOf(place, order);
  return whatIf(place, {
    change: { on: [ref] },
    stakes: ({ accepted }) => {
      const [{ provisionalMatched }] = accepted.complexOrders.filter(
        ({ id, nemo, zone }) => id === ref.id && nemo === ref.nemo && zone === ref.zone,
      );
      const mwIn = ({ period }: Offer): number => tidy(provisionalMatched[period]);
      const legs = order.periods.map((offer) => ({ order, period: offer.period, mw: mwIn(offer) }));
      const asksEur = (order.side === 'sell' ? 1 : -1) * variablePart(place, order, mwIn).value + order.fixedTermEur;
      return [{ name: 'it', legs, asksEur, responds: true }];
    },
  });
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

function energyOf(order: ComplexOrder, mwIn: (offer: Offer) => number): number {
  return (sum(order.periods.map(mwIn)) * order.mtu) / 60;
}

/** What its condition sets against the money, besides the fixed term. */
function variablePart(place: Place, order: ComplexOrder, mwIn: (offer: Offer) => number): Formula {
  if (order.variableTerm === undefined) return plus([tidy(appraise(place, order, mwIn).bid.value)]);
  return times(order.variableTerm, energyOf(order, mwIn));
}

function testCondition(place: Place, order: ComplexOrder, schedule: string, mwIn: (offer: Offer) => number): Test {
  const energyMwh = energyOf(order, mwIn);
  const { worth, bid } = appraise(place, order, mwIn);
  const variable = variablePart(place, order, mwIn);
  const spare = minus(gain(order, tidy(worth.value), variable), order.fixedTermEur);
  const against = order.variableTerm === undefined ? 'its steps' : `its variable term of ${perMwh(order.variableTerm)}`;
  const steps = [
    step(`${schedule}, its ${mwh(energyMwh)} is worth ${eur(worth.value)}: Σ MW × price, × hours.`, worth),
    step(`At the prices of its own steps, that energy comes to ${eur(bid.value)}.`, bid),
    step(
      `Set against ${against}, and less its fixed term of ${eur(order.fixedTermEur)}, ${eur(spare.value)} is left. That may not be below 0.`,
      spare,
    ),
  ];
  const test = { steps, energyMwh, spareEur: spare.value, sign: standing(spare.value, energyMwh) };
  if (energyMwh === 0) return { ...test, compared: () => 'it trades nothing', figures: {} };
  const needs = order.side === 'sell' ? plus([variable, order.fixedTermEur]) : minus(variable, order.fixedTermEur);
  const breakEven = over(needs, energyMwh);
  steps.push(step(`On that energy it breaks even at a mean price of ${perMwh(breakEven.value)}.`, breakEven));
  const running = order.periods.filter((offer) => mwIn(offer) > 0).map(({ period }) => period);
  const hours = clock(place.outcome, order.mtu, running[0], running.at(-1));
  return {
    ...test,
    compared: (relation) =>
      `the mean price of ${perMwh(worth.value / energyMwh)} on its ${mwh(energyMwh)} in ${hours} ${relation} its break-even price of ${cents(breakEven.value)}`,
    figures: { breakEvenPrice: tidy(breakEven.value) },
  };
}

/** The periods in which it does not do what its steps alone would. */
function forcedPeriods(place: Place, order: ComplexOrder, matchedMw: number[]): Step[] {
  const periodsBy = new Map<string, number[]>();
  for (const offer of order.periods) {
    const ownMw = matchedMw[offer.period];
    const [least, most] = [TOLERANCE, -TOLERANCE].map((margin) => inMoneyMw(place, order, offer, margin));
    if (ownMw >= least - TOLERANCE && ownMw <= most + TOLERANCE) continue;
    const cause =
      ownMw > most && close(ownMw, offer.minQuantityMw)
        ? 'Its minimum quantity makes it trade out of the money'
        : `Its gradients ${ownMw > most ? 'make it trade out of the money' : 'keep it from trading all that is in the money'}`;
    periodsBy.set(cause, [...(periodsBy.get(cause) ?? []), offer.period]);
  }
  return [...periodsBy].map(([cause, periods]) => step(`${cause} in ${clockRuns(place.outcome, order.mtu, periods)}.`));
}
