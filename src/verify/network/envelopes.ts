// Limits, ramps and minimum stable flow: the same rules for a line, a line set and a net position.
import type { Envelope, Market } from '../../market/market.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import { constant, type Linear, minus, plus } from '../core/linear.js';
import { PRICE, VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';
import { excessesMw, rampedOf, rampMultipliers } from './ramps.js';

export interface Freedom {
  /** Whether limits and the minimum stable flow leave room to move in this period. */
  canRise: boolean;
  canFall: boolean;
  /** What the ramps charge for one more MW. */
  ramping: Linear;
}

export function checkEnvelope(
  inspection: Inspection,
  kind: 'line' | 'line-set' | 'net-position',
  where: string,
  envelope: Envelope,
  valuesMw: number[],
  widening?: Linear,
): Freedom[] {
  const { minMw, maxMw, minStableMw } = envelope;
  const { bindingMw } = inspection;
  const ramped = rampedOf(envelope, valuesMw, inspection.market);
  const ramping = rampMultipliers(inspection, `${kind}-ramp`, where, ramped, widening);
  return valuesMw.map((mw, t) => {
    if (mw > maxMw[t] + VOLUME_MW) {
      inspection.flag(`${kind}-limit`, inPeriod(where, t), `${shown(mw)} MW is above the limit of ${shown(maxMw[t])}`);
    } else if (mw < minMw[t] - VOLUME_MW) {
      inspection.flag(`${kind}-limit`, inPeriod(where, t), `${shown(mw)} MW is below the limit of ${shown(minMw[t])}`);
    }
    const level = ramped.levelsMw[t];
    const stableMw = minStableMw[t];
    const off = stableMw > 0 && Math.abs(level) <= bindingMw;
    if (!off && Math.abs(level) < stableMw - VOLUME_MW) {
      const detail = `${shown(level)} MW, nominations included, is neither 0 nor the stable minimum of ${shown(stableMw)}`;
      inspection.flag(`${kind}-stable-flow`, inPeriod(where, t), detail);
    }
    const atStableMinimum = stableMw > 0 && Math.abs(level) <= stableMw + bindingMw;
    return {
      canRise: mw < maxMw[t] - bindingMw && !off && !(atStableMinimum && level < 0),
      canFall: mw > minMw[t] + bindingMw && !off && !(atStableMinimum && level > 0),
      ramping: ramping[t],
    };
  });
}

/** What the whole envelope charges for one more MW in each period. */
export function multipliers(inspection: Inspection, freedoms: Freedom[]): Linear[] {
  return freedoms.map(({ canRise, canFall, ramping }) =>
    plus(ramping, inspection.conditions.unknown({ positive: !canRise, negative: !canFall })),
  );
}

/** A published shadow price is what the envelope charges. Results of release 0.1 have none. */
export function checkShadowPrices(
  inspection: Inspection,
  rule: string,
  where: string,
  charges: Linear[],
  published: number[] = [],
): void {
  published.forEach((price, t) => {
    inspection.conditions.zero(minus(charges[t], constant(price)), PRICE, (by) => ({
      rule,
      where: inPeriod(where, t),
      detail: `its shadow price of ${shown(price)} EUR/MWh is ${by} from what its limits and the prices allow`,
    }));
  });
}

export function forbidsZero(envelope: Envelope, market: Market): boolean {
  const { minMw, maxMw, nominationMw, minStableMw } = envelope;
  const excessMw = excessesMw(
    rampedOf(
      envelope,
      minMw.map(() => 0),
      market,
    ),
  );
  return nominationMw.some((level, t) => {
    const unstable = level !== 0 && Math.abs(level) < minStableMw[t];
    return minMw[t] > 0 || maxMw[t] < 0 || excessMw[t] > 0 || unstable;
  });
}
