import type { Envelope, Market } from '../../market/market.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import { combine, type Linear, minus, ZERO } from '../core/linear.js';
import { PRICE } from '../tolerances.js';
import { shown } from '../violation.js';

export interface Ramped {
  levelsMw: number[];
  previousMw: number | undefined;
  upMw: number[];
  downMw: number[];
}

/** Under ramp slack, a ramp is at least the change of the nominations. */
export function rampedOf(envelope: Envelope, valuesMw: number[], { options }: Market): Ramped {
  const { nominationMw, previousMw, rampUpMw, rampDownMw } = envelope;
  const nominatedMw = (sign: number, t: number): number => {
    if (!options.rampSlack) return 0;
    // Yesterday's nomination may have been anything from 0 to yesterday's level.
    const before = t > 0 ? [nominationMw[t - 1]] : [0, previousMw ?? nominationMw[0]];
    return Math.min(...before.map((mw) => sign * (nominationMw[t] - mw)));
  };
  return {
    levelsMw: valuesMw.map((mw, t) => mw + nominationMw[t]),
    previousMw,
    upMw: rampUpMw.map((mw, t) => Math.max(mw, nominatedMw(1, t))),
    downMw: rampDownMw.map((mw, t) => Math.max(mw, nominatedMw(-1, t))),
  };
}

/** The change into each period; undefined where there is no level before it. */
export function changesMw({ levelsMw, previousMw }: Pick<Ramped, 'levelsMw' | 'previousMw'>): (number | undefined)[] {
  return [previousMw, ...levelsMw.slice(0, -1)].map((before, t) =>
    before === undefined ? before : levelsMw[t] - before,
  );
}

/** By how much each period's change goes beyond its ramp. */
export function excessesMw(ramped: Ramped): number[] {
  return changesMw(ramped).map((mw = 0, t) => Math.max(0, mw - ramped.upMw[t], -mw - ramped.downMw[t]));
}

/** From the multipliers of the changes into each period to what they charge for one more MW in each. */
export function byLevel(entering: Linear[]): Linear[] {
  return entering.map((multiplier, t) => minus(multiplier, entering[t + 1] ?? ZERO));
}

/**
 * Checks the change into each period, and returns what the ramps that bind charge for one more MW in each. Where ramps
 * may be widened, `widening` is what a MW of that costs: no ramp charges more, and a widened one charges just that.
 */
export function rampMultipliers(
  inspection: Inspection,
  rule: string,
  where: string,
  ramped: Ramped,
  widening?: Linear,
): Linear[] {
  const { upMw, downMw } = ramped;
  const { conditions, bindingMw } = inspection;
  const entering = changesMw(ramped).map((change, t) => {
    if (change === undefined) return ZERO;
    const multiplier = conditions.unknown({
      positive: change >= upMw[t] - bindingMw,
      negative: -change >= downMw[t] - bindingMw,
    });
    for (const [sign, limitMw, verb] of [
      [1, upMw[t], 'rises'],
      [-1, downMw[t], 'falls'],
    ] as const) {
      if (sign * change < limitMw - bindingMw) continue;
      const beyond = sign * change > limitMw + bindingMw;
      if (widening) {
        conditions[beyond ? 'zero' : 'atMostZero'](combine([sign, multiplier], [-1, widening]), PRICE, (by) => ({
          rule: 'ramp-slack',
          where: inPeriod(where, t),
          detail: `moving a MW of widening between this ramp and another would gain ${by} EUR/MWh`,
        }));
      } else if (beyond) {
        inspection.flag(
          rule,
          inPeriod(where, t),
          `it ${verb} by ${shown(sign * change)} MW, but may by ${shown(limitMw)}`,
        );
      }
    }
    return multiplier;
  });
  return byLevel(entering);
}
