// Why a bid at a national price was matched as it was.
import type { Curve } from '../../market/market.js';
import { sum } from '../numbers.js';
import { step } from './explanation.js';
import { close, digits, formula, minus, TOLERANCE, times } from './formula.js';
import { perMwh } from './words.js';
import type { Place, Verdict } from './workings.js';

export function explainNationalBid({ outcome, book }: Place, curve: Curve, matchedMw: number): Verdict {
  const price = outcome.pricePaid(book.zone, curve, curve.period);
  const zonalPrice = outcome.meanPrice(book.zone, curve.mtu, curve.period);
  const [bid = price, offeredMw] = [curve.startPrice[0], sum(curve.quantityMw)];
  const steps = [
    step(
      `The national price ${curve.nationalPrice}: its zones' prices, weighted by the demand served at it.`,
      formula(price),
    ),
    step("The zone's own price, which this bid does not pay.", formula(zonalPrice)),
  ];
  if (matchedMw > 0) steps.push(step('Its surplus in EUR.', times(matchedMw, minus(bid, price))));
  const at = `the national price of ${perMwh(price)}`;
  const verdict = (reason: Verdict['reason'], why: string): Verdict => ({
    reason,
    summary: `has ${digits(matchedMw, 3)} of its ${digits(offeredMw, 3)} MW matched, because ${why}`,
    steps,
  });
  if (bid < price - TOLERANCE) return verdict('out-of-the-money', `it bids less than ${at}`);
  const whole = close(matchedMw, offeredMw);
  if (!whole && close(zonalPrice, outcome.market.zones[book.zone].maxPrice))
    return verdict('curtailment', 'its zone is short of energy, at its maximum price');
  if (close(bid, price)) return verdict('at-the-money', `it bids ${at}, at which bids are served by merit order`);
  return whole
    ? verdict('in-the-money', `it bids more than ${at}`)
    : verdict(
        'out-of-the-money',
        `${at} is only the zones' mean while nothing is served, and serving it would cost more than it bids`,
      );
}
