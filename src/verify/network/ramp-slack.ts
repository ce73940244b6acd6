// Ramp slack: ramps of lines and sets may be widened, but by no more in total than the network needs.
import type { Envelope, Mtu } from '../../market/market.js';
import { Inspection, withoutShadowPrices } from '../core/inspection.js';
import { constant, type Linear, mean } from '../core/linear.js';
import { overlapping, sum, zeros } from '../core/periods.js';
import { TRANSFER_MW } from '../tolerances.js';
import { shown } from '../violation.js';
import { lineSets, setFlowMw } from './line-sets.js';
import { lines } from './lines.js';
import { netPositions } from './net-positions.js';
import { NetworkPrices } from './network-prices.js';
import { excessesMw, type Ramped, rampedOf } from './ramps.js';
import type { VerifiedRule } from './rule.js';

export const rampSlack: VerifiedRule = {
  check(inspection, prices) {
    if (wideningsMw(inspection).length > 0)
      prices.wideningEur = inspection.conditions.unknown({ negative: false, positive: true });
  },
  // The total is least if it is an optimum of the market in which a MW of widening costs 1 EUR and nothing else counts.
  prove(inspection, solver) {
    const widenedMw = wideningsMw(inspection);
    if (widenedMw.length === 0) return [];
    const trial = new WithoutWelfare(inspection);
    const prices = new NetworkPrices(trial);
    prices.wideningEur = constant(1);
    for (const { zones } of trial.market.balancingAreas) {
      const charges = zeros(trial.market, 15).map(() => trial.conditions.unknown({ negative: true, positive: true }));
      prices.chargeExports(zones, { mtu: 15, charges });
    }
    for (const rule of [netPositions, lineSets, lines]) rule.check(trial, prices, () => []);
    const [missed] = trial.conditions.violations(solver);
    const detail = `ramps are widened by ${shown(sum(widenedMw))} MW in all, and other volumes would need less`;
    return missed ? [{ rule: 'ramp-slack', where: missed.where, detail }] : [];
  },
};

function rampsOf(inspection: Inspection): { id: string; envelope: Envelope; ramped: Ramped }[] {
  const { market, result } = inspection;
  if (!market.options.rampSlack) return [];
  return [
    ...market.lines.map(({ id, envelope }, l) => ({
      id,
      envelope,
      ramped: rampedOf(envelope, result.lines[l].flow, market),
    })),
    ...market.lineSets.map((set) => ({ ...set, ramped: rampedOf(set.envelope, setFlowMw(inspection, set), market) })),
  ];
}

/** Beyond what the nominations need. */
function wideningsMw(inspection: Inspection): number[] {
  return rampsOf(inspection)
    .flatMap(({ ramped }) => excessesMw(ramped))
    .filter((mw) => mw > inspection.bindingMw);
}

/** By id and period, how far a ramp was widened for either reason. A line and a set may share an id. */
export function widenedById(inspection: Inspection): Map<string, number[]> {
  const found = new Map<string, number[]>();
  for (const { id, envelope, ramped } of rampsOf(inspection)) {
    const widenedMw = found.get(id) ?? [];
    found.set(id, widenedMw);
    excessesMw({ ...ramped, upMw: envelope.rampUpMw, downMw: envelope.rampDownMw }).forEach((mw, t) => {
      const nominatedMw = [ramped.upMw[t] - envelope.rampUpMw[t], ramped.downMw[t] - envelope.rampDownMw[t]];
      widenedMw[t] = Math.max(widenedMw[t] ?? 0, mw, ...nominatedMw.filter(Number.isFinite));
    });
  }
  return found;
}

/**
 * Curves at a zone's own MTU trade at a price of 0, so energy is worth something only where they can sell no more, and
 * less than nothing only where they can buy no more. Other orders and flow-based positions stay as they are.
 */
class WithoutWelfare extends Inspection {
  private readonly worth: Linear[][];

  constructor({ market, result }: Inspection) {
    super(
      { ...market, lines: market.lines.map((line) => ({ ...line, tariff: zeros(market, line.mtu) })) },
      withoutShadowPrices(result),
    );
    const rooms = market.zones.map(({ mtu }) => zeros(market, mtu).map(() => ({ upMw: 0, downMw: 0 })));
    market.books.forEach(({ zone, curves }, b) => {
      curves.forEach(({ mtu, period, side }, k) => {
        if (mtu !== market.zones[zone].mtu) return;
        const { matched, unmatched } = result.orderBooks[b].curves[k];
        rooms[zone][period].upMw += side === 'sell' ? unmatched : matched;
        rooms[zone][period].downMw += side === 'sell' ? matched : unmatched;
      });
    });
    this.worth = rooms.map((periods) =>
      periods.map(({ upMw, downMw }) =>
        this.conditions.unknown({ positive: upMw <= TRANSFER_MW, negative: downMw <= TRANSFER_MW }),
      ),
    );
  }

  override hiddenPrice(zone: number, mtu: Mtu, period: number): Linear {
    return mean(overlapping(mtu, period, this.market.zones[zone].mtu).map((t) => this.worth[zone][t]));
  }
}
