import { type Inspection, inPeriod } from '../core/inspection.js';
import { type Linear, minus, ZERO } from '../core/linear.js';
import { VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';

export interface Ramped {
  levelsMw: number[];
  previousMw: number | undefined;
  upMw: number[];
  downMw: number[];
}

/** Checks the change into each period, and returns what the ramps that bind charge for one more MW in each. */
export function rampMultipliers(inspection: Inspection, rule: string, where: string, ramped: Ramped): Linear[] {
  const { levelsMw, previousMw, upMw, downMw } = ramped;
  const entering = levelsMw.map((level, t) => {
    const before = t === 0 ? previousMw : levelsMw[t - 1];
    if (before === undefined) return ZERO;
    const change = level - before;
    if (change > upMw[t] + VOLUME_MW) {
      inspection.flag(rule, inPeriod(where, t), `it rises by ${shown(change)} MW, but may by ${shown(upMw[t])}`);
    } else if (-change > downMw[t] + VOLUME_MW) {
      inspection.flag(rule, inPeriod(where, t), `it falls by ${shown(-change)} MW, but may by ${shown(downMw[t])}`);
    }
    return inspection.conditions.unknown({
      positive: change >= upMw[t] - VOLUME_MW,
      negative: -change >= downMw[t] - VOLUME_MW,
    });
  });
  return entering.map((multiplier, t) => minus(multiplier, entering[t + 1] ?? ZERO));
}
