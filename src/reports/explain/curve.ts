// Why a curve was matched as it was.

import type { Curve } from '../../market/market.js';
import { acceptedSlices, curveSlices } from '../fills.js';
import { sum, tidy } from '../numbers.js';
import { step } from './explanation.js';
import { close, digits, minus, over, TOLERANCE, times } from './formula.js';
import { explainNationalBid } from './national-bid.js';
import { eur, mw, periodName, perMwh } from './words.js';
import { bidFor, gain, moneyMw, type Place, priceSeen, type Verdict } from './workings.js';

export function explainCurve(place: Place, curve: Curve, matchedMw: number): Verdict {
  if (curve.nationalPrice !== undefined) return explainNationalBid(place, curve, matchedMw);
  const slices = curveSlices(curve);
  const seen = priceSeen(place, curve, curve.period);
  const price = tidy(seen.value);
  const offeredMw = sum(curve.quantityMw);
  const [inMw, upToMw] = [TOLERANCE, -TOLERANCE].map((margin) => moneyMw(curve, slices, price, margin));
  const split = `${mw(inMw)} is in the money, ${mw(upToMw - inMw)} at it and ${mw(offeredMw - upToMw)} out of it`;
  const when = periodName(place.outcome, curve.mtu, curve.period);
  const steps = [
    step(`The ${seen.shape === 'number' ? '' : 'mean '}price of ${when} is ${perMwh(price)}.`, seen),
    step(`Of its ${mw(offeredMw)}, ${split}.`),
  ];
  const { reason, why } = judge(place, curve, { price, matchedMw, offeredMw, inMw, upToMw });
  if (reason === 'at-the-money' || reason === 'curtailment') {
    const rule =
      reason === 'curtailment' ? 'The curtailment rules' : 'The tie rules (most volume, merit order, then pro rata)';
    steps.push(
      step(
        `${rule} gave it this share of its volume at the money.`,
        over(minus(matchedMw, tidy(inMw)), tidy(upToMw - inMw)),
      ),
    );
  }
  if (matchedMw > 0) {
    const surplus = times(
      gain(curve, times(matchedMw, price), bidFor(acceptedSlices(slices, matchedMw))),
      curve.mtu / 60,
    );
    steps.push(
      step(
        `Its surplus is ${eur(surplus.value)}: the matched MW at the price, against its own prices, × hours.`,
        surplus,
      ),
    );
  }
  return {
    reason,
    summary: `has ${digits(matchedMw, 3)} of its ${mw(offeredMw)} matched in ${when}, because ${why}`,
    steps,
  };
}

type Volumes = Record<'price' | 'matchedMw' | 'offeredMw' | 'inMw' | 'upToMw', number>;

function judge({ outcome, book }: Place, curve: Curve, volumes: Volumes): { reason: Verdict['reason']; why: string } {
  const { price, matchedMw, offeredMw, inMw, upToMw } = volumes;
  const { mtu, minPrice, maxPrice } = outcome.market.zones[book.zone];
  const at = perMwh(price);
  const held = outcome.prices(book.zone, curve.mtu, curve.period).some((p) => close(p, minPrice) || close(p, maxPrice));
  if (curve.mtu > mtu && held && matchedMw < inMw - TOLERANCE) {
    return {
      reason: 'price-limit',
      why: 'a price within its period is held at a limit; at the equilibrium price beyond it, no more is in the money',
    };
  }
  if (upToMw - inMw > TOLERANCE) {
    const takesPrice = curve.mtu === mtu && close(price, curve.side === 'buy' ? maxPrice : minPrice);
    return takesPrice && matchedMw < upToMw - TOLERANCE
      ? { reason: 'curtailment', why: `price-taking orders are curtailed at the limit of ${at}` }
      : { reason: 'at-the-money', why: `it has a step at the price of ${at}, of which any share may be accepted` };
  }
  if (inMw === 0 || (matchedMw === 0 && inMw <= TOLERANCE))
    return {
      reason: 'out-of-the-money',
      why: `none of it is in the money at ${at}${curve.startPrice.length > 0 ? `: it starts at ${perMwh(curve.startPrice[0])}` : ''}`,
    };
  if (close(inMw, offeredMw)) return { reason: 'in-the-money', why: `all of it is in the money at ${at}` };
  return { reason: 'partly-in-the-money', why: `that much is in the money at ${at}` };
}
