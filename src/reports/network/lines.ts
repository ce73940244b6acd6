import type { Line } from '../../market/market.js';
import { isLossy } from '../../market/network/lines.js';
import { withNominatedRamps } from '../../market/ramps.js';
import { TOLERANCE_MW } from '../kpis/numbers.js';
import type { Outcome } from '../kpis/outcome.js';
import { atLimit, atMinStable, atRamp, type Limited, timelines } from './envelope.js';
import type { ReportedRule } from './rule.js';

export const lines: ReportedRule = {
  uses: {
    lineCapacity: timelines(coupledLines, atLimit),
    lineRamping: timelines(coupledLines, atRamp),
    lineMinStable: timelines(coupledLines, atMinStable),
    lineLosses: timelines(coupledLines, (line, t) => (isLossy(line, t) ? flows(line, t) : undefined)),
    lineTariffs: timelines(coupledLines, (line, t) => (line.tariff[t] > 0 ? flows(line, t) : undefined)),
  },
};

function coupledLines({ market, lines }: Outcome): (Line & Limited)[] {
  return market.lines
    .map((line, index) => ({
      ...line,
      envelope: withNominatedRamps(line.envelope, market.options),
      valueMw: lines[index].flow,
    }))
    .filter(({ decoupled }) => !decoupled);
}

function flows({ valueMw }: Limited, t: number): boolean {
  return Math.abs(valueMw[t]) > TOLERANCE_MW;
}
