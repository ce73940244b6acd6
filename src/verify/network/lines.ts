import type { Line } from '../../market/market.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import { combine, constant, type Linear, plus } from '../core/linear.js';
import { zeros } from '../core/periods.js';
import { compareMoney } from '../prices/money.js';
import { PRICE, VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';
import { checkEnvelope, type Freedom, forbidsZero } from './envelopes.js';
import { arriving, lost } from './losses.js';
import type { NetworkPrices } from './network-prices.js';
import type { NetworkMoney, VerifiedRule } from './rule.js';

/** One period of a line, with everything that its price condition depends on. */
interface LinePeriod extends Freedom {
  line: Line;
  period: number;
  flowMw: number;
  /** What ramps and line sets charge for one more MW from → to. */
  charge: Linear;
}

export const lines: VerifiedRule = {
  checkShape: (shape, result) =>
    shape.byId('/lines', result.lines, shape.market.lines, (line, l, at) =>
      shape.series(at, line, shape.market.lines[l].mtu),
    ),
  check: checkLines,
  exports: ({ market, result }, zones) =>
    market.lines.flatMap((line, l) => {
      const outward = Number(zones.includes(line.from)) - Number(zones.includes(line.to));
      if (outward === 0) return [];
      const mw = result.lines[l].flow.map(
        (flowMw, t) => outward * flowMw * (outward * flowMw > 0 ? 1 : arriving(line, t, flowMw)),
      );
      return [{ mtu: line.mtu, mw }];
    }),
  addIncome,
  ties: (market) =>
    market.lines
      .filter(({ decoupled }) => !decoupled)
      .map(({ from, to, envelope }) => ({ zones: [from, to], forces: forbidsZero(envelope, market) })),
};

function checkLines(inspection: Inspection, prices: NetworkPrices): void {
  const { market, result } = inspection;
  market.lines.forEach((line, l) => {
    const where = `line ${line.id}`;
    const { flow, received } = result.lines[l];
    inspection.compare(
      'line-loss',
      where,
      'received',
      received,
      flow.map((mw, t) => arriving(line, t, mw) * mw),
      VOLUME_MW,
    );
    if (line.decoupled) {
      inspection.compare('decoupling', where, 'flow', flow, zeros(market, line.mtu), VOLUME_MW);
      return;
    }
    checkEnvelope(inspection, 'line', where, line.envelope, flow, prices.widening(line.mtu)).forEach(
      (freedom, period) => {
        const charge = combine([1, freedom.ramping], [1, prices.onLine(l, line.mtu, period)]);
        checkSpread(inspection, prices, { ...freedom, line, period, flowMw: flow[period], charge });
      },
    );
  });
}

/** Sending one more MW, or one less, gains nothing wherever the line could do so. */
function checkSpread(inspection: Inspection, prices: NetworkPrices, state: LinePeriod): void {
  const { line, period, flowMw, charge, canRise, canFall } = state;
  const { conditions, bindingMw, strict } = inspection;
  const atFrom = prices.at(line.from, line.mtu, period, line.to);
  const atTo = prices.at(line.to, line.mtu, period, line.from);
  const tariff = constant(line.tariff[period]);
  const forward = combine([arriving(line, period, 1), atTo], [-1, atFrom], [-1, tariff], [-1, charge]);
  const backward = combine([arriving(line, period, -1), atFrom], [-1, atTo], [-1, tariff], [1, charge]);
  const complaint = (fault: string) => (by: string) => {
    const ends = [line.from, line.to].map((zone) => shown(inspection.price(zone, line.mtu, period)));
    const detail = `it carries ${shown(flowMw)} MW between prices of ${ends.join(' and ')}; ${fault} would gain ${by} EUR/MWh`;
    return { rule: 'line-price', where: inPeriod(`line ${line.id}`, period), detail };
  };
  if (flowMw > bindingMw) {
    if (canRise) conditions.atMostZero(forward, PRICE, complaint('sending more'));
    if (canFall) conditions.atLeastZero(forward, PRICE, complaint('sending less'));
  } else if (flowMw < -bindingMw) {
    if (canFall) conditions.atMostZero(backward, PRICE, complaint('sending more'));
    if (canRise) conditions.atLeastZero(backward, PRICE, complaint('sending less'));
  } else if (strict || !burningMayPay(inspection, prices, line, period)) {
    if (canRise) conditions.atMostZero(forward, PRICE, complaint('sending forward'));
    if (canFall) conditions.atMostZero(backward, PRICE, complaint('sending backward'));
    // The least shadow prices also keep a line that its stable minimum holds from gaining both ways at once.
    if (strict && line.envelope.minMw[period] < 0 && line.envelope.maxMw[period] > 0)
      conditions.atMostZero(plus(forward, backward), PRICE, complaint('sending both ways'));
  } else if (canRise && canFall && forward.terms.length === 0) {
    const lesser = forward.constant < backward.constant ? forward : backward;
    conditions.atMostZero(lesser, PRICE, complaint('sending either way'));
  }
}

/** Where losing energy both ways at once would pay, the line's direction is a decision and one condition suffices. */
function burningMayPay(inspection: Inspection, prices: NetworkPrices, line: Line, period: number): boolean {
  const { from, to, mtu } = line;
  const ends = [prices.asPublished(from, mtu, period, to), prices.asPublished(to, mtu, period, from)];
  // What is sent backward is lost at `from`.
  const [backward, forward] = [-1, 1].map((sign) => lost(line, period, sign));
  const cost = combine([backward, ends[0]], [forward, ends[1]], [2, constant(line.tariff[period])]);
  return backward + forward > 0 && (inspection.conditions.canFall(cost) || cost.constant < 0);
}

function addIncome(inspection: Inspection, money: NetworkMoney): void {
  inspection.market.lines.forEach((line, l) => {
    const { flow, congestionIncome } = inspection.result.lines[l];
    const hours = line.mtu / 60;
    flow.forEach((flowMw, t) => {
      const ends = flowMw >= 0 ? [line.from, line.to] : [line.to, line.from];
      const [exporter, importer] = ends.map((zone) => inspection.price(zone, line.mtu, t));
      const sentMwh = Math.abs(flowMw) * hours;
      const incomeEur = sentMwh * (arriving(line, t, flowMw) * importer - exporter - line.tariff[t]);
      const exposure = 2 * sentMwh + hours * (Math.abs(exporter) + Math.abs(importer) + line.tariff[t]);
      const where = inPeriod(`line ${line.id}`, t);
      compareMoney(
        inspection,
        'congestion-income',
        where,
        'congestionIncome',
        [congestionIncome[t], incomeEur],
        exposure,
      );
      money.incomeEur += incomeEur;
      money.tariffsEur += sentMwh * line.tariff[t];
      money.exposure += exposure;
    });
  });
}
