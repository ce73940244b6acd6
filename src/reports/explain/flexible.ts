// Why a flexible order was filled in its period, or in none.
import type { FlexibleOrder } from '../../market/market.js';
import type { BookResult } from '../../market/result.js';
import { step } from './explanation.js';
import { type Formula, times } from './formula.js';
import { gain, type Place, paradox, priceSeen, standing, type Verdict } from './workings.js';

export function explainFlexible(
  place: Place,
  order: FlexibleOrder,
  { period, status }: BookResult['flexibleOrders'][number],
): Verdict {
  const energyMwh = (order.quantityMw * order.mtu) / 60;
  const surplusIn = (own: number): Formula => times(gain(order, priceSeen(place, order, own), order.price), energyMwh);
  const best = order.periods.reduce((a, b) => (surplusIn(b).value > surplusIn(a).value ? b : a));
  const atBest = step(
    `In its best period, ${best + 1}, it would have this surplus in EUR: the price against its limit, × MWh.`,
    surplusIn(best),
  );

  if (period === null) {
    const sign = standing(surplusIn(best).value, energyMwh);
    if (sign < 0)
      return {
        reason: 'out-of-the-money',
        summary: 'is rejected, because it is out of the money in all its periods',
        steps: [atBest],
      };
    if (status === 'rejected')
      return {
        reason: 'at-the-money',
        summary: 'is rejected; at best it is at the money, so it would gain nothing',
        steps: [atBest],
      };
    const summary = 'is rejected, although it would not lose money at the published prices';
    return { reason: 'paradoxically-rejected', summary, steps: [atBest, step(paradox(place))] };
  }
  const surplus = surplusIn(period - 1);
  const steps = [step('Its surplus in EUR: the price against its limit, × MWh.', surplus)];
  if (standing(surplusIn(best).value - surplus.value, energyMwh) > 0) {
    steps.push(atBest, step('Its period is chosen for the welfare of the whole market, not for its own surplus.'));
  }
  const reason = standing(surplus.value, energyMwh) > 0 ? 'in-the-money' : 'at-the-money';
  return { reason, summary: `is accepted in period ${period}, where it is ${reason.replaceAll('-', ' ')}`, steps };
}
