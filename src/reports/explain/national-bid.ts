// Why a bid at a national price was matched as it was.
import type { Curve } from '../../market/market.js';
import { sum } from '../numbers.js';
import { step } from './explanation.js';
import { close, digits, formula, minus, TOLERANCE, times } from './formula.js';
import { cents, eur, mw, periodName, perMwh } from './words.js';
import type { Place, Verdict } from './workings.js';

export function explainNationalBid({ outcome, book }: Place, curve: Curve, matchedMw: number): Verdict {
  const price = outcome.pricePaid(book.zone, curve, curve.period);
  const zonalPrice = outcome.meanPrice(book.zone, curve.mtu, curve.period);
  const [bid = price, offeredMw] = [curve.startPrice[0], sum(curve.quantityMw)];
  const steps = [
    step(
      `The national price ${curve.nationalPrice} is ${perMwh(price)}: its zones' prices, weighted by the demand served at it.`,
      formula(price),
    ),
    step(
      `It bids ${perMwh(bid)}, and does not pay its zone's own price of ${perMwh(zonalPrice)}.`,
      formula(zonalPrice),
    ),
  ];
  const surplus = times(matchedMw, minus(bid, price));
  if (matchedMw > 0) steps.push(step(`Its surplus is ${eur(surplus.value)}.`, surplus));
  const at = `the national price of ${perMwh(price)}`;
  const verdict = (reason: Verdict['reason'], why: string): Verdict => ({
    reason,
    summary: `has ${digits(matchedMw, 3)} of its ${mw(offeredMw)} matched in ${periodName(outcome, curve.mtu, curve.period)}, because ${why}`,
    steps,
  });
  if (bid < price - TOLERANCE) return verdict('out-of-the-money', `its bid of ${cents(bid)} is below ${at}`);
  const whole = close(matchedMw, offeredMw);
  if (!whole && close(zonalPrice, outcome.market.zones[book.zone].maxPrice))
    return verdict('curtailment', 'its zone is short of energy, at its maximum price');
  if (close(bid, price)) return verdict('at-the-money', `it bids ${at}, at which bids are served by merit order`);
  return whole
    ? verdict('in-the-money', `its bid of ${cents(bid)} is above ${at}`)
    : verdict(
        'out-of-the-money',
        `${at} is only the zones' mean while nothing is served, and serving it would cost more than it bids`,
      );
}
