// Why a flexible order was filled in its period, or in none.
import type { FlexibleOrder } from '../../market/market.js';
import type { BookResult } from '../../market/result.js';
import { step } from './explanation.js';
import { type Formula, times } from './formula.js';
import { refOf, whatIf } from './if-accepted.js';
import { cents, eur, periodName, perMwh } from './words.js';
import { gain, type Place, priceSeen, standing, type Verdict } from './workings.js';

export function explainFlexible(
  place: Place,
  order: FlexibleOrder,
  { period, status }: BookResult['flexibleOrders'][number],
): Verdict {
  const energyMwh = (order.quantityMw * order.mtu) / 60;
  const surplusIn = (own: number): Formula => times(gain(order, priceSeen(place, order, own), order.price), energyMwh);
  const priceIn = (own: number): string =>
    `${perMwh(priceSeen(place, order, own).value)} in ${periodName(place.outcome, order.mtu, own)}`;
  const best = order.periods.reduce((a, b) => (surplusIn(b).value > surplusIn(a).value ? b : a));
  const most = surplusIn(best);
  const atBest = step(
    `At its best price, ${priceIn(best)}, its surplus would be ${eur(most.value)}: the price against its limit, × MWh.`,
    most,
  );

  if (period === null) {
    if (standing(most.value, energyMwh) < 0) {
      const summary = `is rejected, because even its best price, ${priceIn(best)}, misses its limit of ${cents(order.price)}`;
      return { reason: 'out-of-the-money', summary, steps: [atBest] };
    }
    if (status === 'rejected') {
      const summary = `is rejected, because its best price, ${priceIn(best)}, only meets its limit, so it would gain nothing`;
      return { reason: 'at-the-money', summary, steps: [atBest] };
    }
    const legs = [{ order, period: best, mw: order.quantityMw }];
    const { why, steps, ...figures } = whatIf(place, {
      change: { on: [{ ...refOf(place, order), period: best }] },
      stakes: () => [{ name: 'it', legs, asksEur: (order.side === 'sell' ? 1 : -1) * order.price * energyMwh }],
    });
    const summary = `is rejected although it would gain ${eur(most.value)} at ${priceIn(best)}${why}`;
    return { reason: 'paradoxically-rejected', summary, steps: [atBest, ...steps], ...figures };
  }
  const surplus = surplusIn(period - 1);
  const steps = [step(`Its surplus is ${eur(surplus.value)}: the price against its limit, × MWh.`, surplus)];
  if (standing(most.value - surplus.value, energyMwh) > 0) {
    steps.push(atBest, step('Its period is chosen for the welfare of the whole market, not for its own surplus.'));
  }
  const gains = standing(surplus.value, energyMwh) > 0;
  const against = gains
    ? `beats its limit of ${cents(order.price)} and earns it ${eur(surplus.value)}`
    : 'just meets its limit';
  const summary = `is accepted, because the price of ${priceIn(period - 1)} ${against}`;
  return { reason: gains ? 'in-the-money' : 'at-the-money', summary, steps };
}
