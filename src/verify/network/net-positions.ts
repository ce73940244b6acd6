// The limits on a zone's net position, with its daily ramps and its shadow price.
import type { DailyRamp, PositionLimits } from '../../market/market.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import { combine, type Linear, minus, plus, ZERO } from '../core/linear.js';
import { sum } from '../core/periods.js';
import { PRICE, VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';
import { checkEnvelope, checkShadowPrices, forbidsZero, multipliers } from './envelopes.js';
import { byLevel, changesMw } from './ramps.js';
import type { VerifiedRule } from './rule.js';

const RULE = 'net-position-daily-ramp';

export const netPositions: VerifiedRule = {
  checkShape(shape, { zones }) {
    shape.market.zones.forEach(({ netPosition }, z) => {
      if (netPosition || !zones[z]?.netPositionShadowPrice) return;
      shape.flag(`/zones/${z}/netPositionShadowPrice`, 'the zone has no net position rule in force');
    });
  },
  check(inspection, prices) {
    inspection.market.zones.forEach(({ mtu, netPosition: limits }, z) => {
      if (!limits) return;
      const where = inspection.zoneName(z);
      const { netPosition, netPositionShadowPrice } = inspection.result.zones[z];
      const changes = changesMw({ levelsMw: netPosition, previousMw: limits.previousMw });
      const daily = (limits.dailyRamps ?? []).map((ramp) => checkDailyRamp(inspection, where, ramp, changes));
      const charges = multipliers(
        inspection,
        checkEnvelope(inspection, 'net-position', where, limits, netPosition),
      ).map((charge, t) => daily.reduce((total, own) => plus(total, own[t]), charge));
      prices.chargeExports([z], { mtu, charges, published: netPositionShadowPrice });
      prices.ofLimits.set(limits, charges);
      checkShadowPrices(inspection, 'net-position-shadow-price', where, charges, netPositionShadowPrice);
    });
  },
  ties: (market) =>
    market.zones.flatMap(({ netPosition: limits }, z) =>
      limits ? [{ zones: [z], forces: forbidsZero(limits, market) || cannotStop(limits) }] : [],
    ),
};

/** Whether a daily ramp forbids going from yesterday's position to 0 at once. */
function cannotStop({ dailyRamps = [], previousMw = 0 }: PositionLimits): boolean {
  return dailyRamps.some(({ sign, thresholdMw, allowanceMw }) => -sign * previousMw - thresholdMw > allowanceMw);
}

/**
 * Returns what it charges for one more MW in each period. The allowance has one price, if it is used up: a change beyond
 * the threshold pays that, and one at the threshold any part of it.
 */
function checkDailyRamp(
  inspection: Inspection,
  where: string,
  { sign, thresholdMw, allowanceMw }: DailyRamp,
  changes: (number | undefined)[],
): Linear[] {
  const { conditions, bindingMw } = inspection;
  const beyondMw = changes.map((mw) => (mw === undefined ? -Infinity : sign * mw - thresholdMw));
  const usedMw = sum(beyondMw.map((mw) => Math.max(0, mw)));
  if (usedMw > allowanceMw + VOLUME_MW) {
    const moves = `its ${sign > 0 ? 'rises' : 'falls'} go ${shown(usedMw)} MW beyond the threshold of ${shown(thresholdMw)}`;
    inspection.flag(RULE, where, `${moves}, but the day's allowance is ${shown(allowanceMw)}`);
  }
  if (usedMw < allowanceMw - bindingMw) return changes.map(() => ZERO);
  const price = conditions.unknown({ negative: false, positive: true });
  const entering = beyondMw.map((mw, t) => {
    if (Math.abs(mw) > bindingMw) return mw > 0 ? price : ZERO;
    const part = conditions.unknown({ negative: false, positive: true });
    conditions.atMostZero(minus(part, price), PRICE, (by) => ({
      rule: RULE,
      where: inPeriod(where, t),
      detail: `its allowance would gain ${by} EUR/MWh more here than where it is spent`,
    }));
    return part;
  });
  return byLevel(entering.map((multiplier) => combine([sign, multiplier])));
}
