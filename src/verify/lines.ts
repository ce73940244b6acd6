import type { Line, LineSet } from '../market/market.js';
import { checkEnvelope, type Freedom, multipliers } from './envelopes.js';
import { type Inspection, inPeriod } from './inspection.js';
import { combine, constant, type Linear, mean } from './linear.js';
import type { NetworkPrices } from './network-prices.js';
import { meanOver, overlapping, sum, zeros } from './periods.js';
import { PRICE, VOLUME_MW } from './tolerances.js';
import { shown } from './violation.js';

/** One period of a line, with everything that its price condition depends on. */
interface LinePeriod extends Freedom {
  line: Line;
  period: number;
  flowMw: number;
  /** What ramps and line sets charge for one more MW from → to. */
  charge: Linear;
}

export function checkLines(inspection: Inspection, prices: NetworkPrices): void {
  const { market, result } = inspection;
  const setCharges = market.lineSets.map((set) =>
    multipliers(
      inspection,
      checkEnvelope(inspection, 'line-set', `line set ${set.id}`, set.envelope, setFlowMw(inspection, set)),
    ),
  );
  market.lines.forEach((line, l) => {
    const where = `line ${line.id}`;
    const { flow, received } = result.lines[l];
    inspection.compare(
      'line-loss',
      where,
      'received',
      received,
      flow.map((mw) => (1 - line.loss) * mw),
      VOLUME_MW,
    );
    if (line.decoupled) {
      inspection.compare('decoupling', where, 'flow', flow, zeros(market, line.mtu), VOLUME_MW);
      return;
    }
    const sets = market.lineSets.flatMap(({ members, mtu }, s) =>
      members.filter((member) => member.line === l).map(({ sign }) => ({ sign, mtu, charges: setCharges[s] })),
    );
    checkEnvelope(inspection, 'line', where, line.envelope, flow).forEach((freedom, period) => {
      const bySets = sets.map(({ sign, mtu, charges }): [number, Linear] => [
        sign,
        mean(overlapping(line.mtu, period, mtu).map((t) => charges[t])),
      ]);
      const charge = combine([1, freedom.ramping], ...bySets);
      checkSpread(inspection, prices, { ...freedom, line, period, flowMw: flow[period], charge });
    });
  });
}

function setFlowMw({ market, result }: Inspection, set: LineSet): number[] {
  return zeros(market, set.mtu).map((_, t) =>
    sum(
      set.members.map(({ line, sign }) => sign * meanOver(result.lines[line].flow, market.lines[line].mtu, set.mtu, t)),
    ),
  );
}

/** Sending one more MW, or one less, gains nothing wherever the line could do so. */
function checkSpread(inspection: Inspection, prices: NetworkPrices, state: LinePeriod): void {
  const { line, period, flowMw, charge, canRise, canFall } = state;
  const { conditions } = inspection;
  const atFrom = prices.at(line.from, line.mtu, period, line.to);
  const atTo = prices.at(line.to, line.mtu, period, line.from);
  const tariff = constant(line.tariff[period]);
  const forward = combine([1 - line.loss, atTo], [-1, atFrom], [-1, tariff], [-1, charge]);
  const backward = combine([1 - line.loss, atFrom], [-1, atTo], [-1, tariff], [1, charge]);
  const complaint = (fault: string) => (by: string) => {
    const ends = [line.from, line.to].map((zone) => shown(inspection.price(zone, line.mtu, period)));
    const detail = `it carries ${shown(flowMw)} MW between prices of ${ends.join(' and ')}; ${fault} would gain ${by} EUR/MWh`;
    return { rule: 'line-price', where: inPeriod(`line ${line.id}`, period), detail };
  };
  if (flowMw > VOLUME_MW) {
    if (canRise) conditions.atMostZero(forward, PRICE, complaint('sending more'));
    if (canFall) conditions.atLeastZero(forward, PRICE, complaint('sending less'));
  } else if (flowMw < -VOLUME_MW) {
    if (canFall) conditions.atMostZero(backward, PRICE, complaint('sending more'));
    if (canRise) conditions.atLeastZero(backward, PRICE, complaint('sending less'));
  } else if (!burningMayPay(inspection, line, period, [atFrom, atTo])) {
    if (canRise) conditions.atMostZero(forward, PRICE, complaint('sending forward'));
    if (canFall) conditions.atMostZero(backward, PRICE, complaint('sending backward'));
  } else if (canRise && canFall && forward.terms.length === 0) {
    const lesser = forward.constant < backward.constant ? forward : backward;
    conditions.atMostZero(lesser, PRICE, complaint('sending either way'));
  }
}

/** Where losing energy both ways at once would pay, the line's direction is a decision and one condition suffices. */
function burningMayPay(inspection: Inspection, line: Line, period: number, ends: Linear[]): boolean {
  if (line.loss === 0) return false;
  if (ends.some((end) => inspection.conditions.canFall(end))) return true;
  return line.loss * sum(ends.map((end) => end.constant)) + 2 * line.tariff[period] < 0;
}
