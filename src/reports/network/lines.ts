import type { Line } from '../../market/market.js';
import { isLossy } from '../../market/network/lines.js';
import { withNominatedRamps } from '../../market/ramps.js';
import { reached, type Worded } from '../explain/reached.js';
import { mw } from '../explain/words.js';
import { TOLERANCE_MW } from '../kpis/numbers.js';
import type { Outcome } from '../kpis/outcome.js';
import type { Outcome as Explained } from '../outcome.js';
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
  limits: (outcome, { line, flowMw }, period) => (line ? reached(outcome, ofLine(outcome, line, flowMw), period) : []),
};

function ofLine(outcome: Explained, { id, from, to, mtu, envelope }: Line, valuesMw: number[]): Worded {
  const route = (way: number): string =>
    `from ${outcome.zoneId(way > 0 ? from : to)} to ${outcome.zoneId(way > 0 ? to : from)}`;
  return {
    ...{ name: `the flow ${route(1)} on line ${id}`, mtu, envelope, valuesMw },
    full: (way, limitMw) =>
      limitMw > 0
        ? `exports ${route(way)} are full, at the ${mw(limitMw)} of line ${id}`
        : `line ${id} has no capacity ${route(way)}`,
    forced: (way, leastMw) => `a negative capacity forces ${mw(leastMw)} ${route(way)} over line ${id}`,
  };
}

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
