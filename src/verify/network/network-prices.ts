import type { Envelope, Mtu } from '../../market/market.js';
import type { Inspection } from '../core/inspection.js';
import { combine, constant, type Linear, mean, plus } from '../core/linear.js';
import { meanOver, overlapping } from '../core/periods.js';

/** A multiplier for each period. */
export interface Charges {
  mtu: Mtu;
  charges: Linear[];
  /** The same as a shadow price, where the result gives one. */
  published?: number[] | undefined;
}

/**
 * What energy in a zone is worth to a line or a region: the zone's equilibrium price, plus the multipliers of its net
 * position limits and of each balancing area whose boundary the energy crosses.
 */
export class NetworkPrices {
  private readonly boundaries: (Charges & { zones: number[] })[] = [];
  private readonly onLines: (Charges & { line: number; sign: number })[] = [];

  /** What the limits of each net position and line set charge, which is its shadow price. */
  readonly ofLimits = new Map<Envelope, Linear[]>();
  /** Where ramps are widened: what a MW more of that would cost, in EUR. */
  wideningEur: Linear | undefined;

  constructor(private readonly inspection: Inspection) {}

  /** The same for each MWh of a period. */
  widening(mtu: Mtu): Linear | undefined {
    return this.wideningEur && combine([60 / mtu, this.wideningEur]);
  }

  /** For each MW that leaves these zones together. */
  chargeExports(zones: number[], charges: Charges): void {
    this.boundaries.push({ ...charges, zones });
  }

  /** For each MW on the line in the direction of `sign`. */
  chargeLine(line: number, sign: number, charges: Charges): void {
    this.onLines.push({ ...charges, line, sign });
  }

  /** `otherEnd` is the far zone of a line; a flow-based position has none. */
  at(zone: number, mtu: Mtu, period: number, otherEnd = -1): Linear {
    return this.crossed(zone, otherEnd).reduce(
      (price, own) => plus(price, over(own, mtu, period)),
      this.inspection.hiddenPrice(zone, mtu, period),
    );
  }

  /** The same, with each published shadow price in place of its unknowns. */
  asPublished(zone: number, mtu: Mtu, period: number, otherEnd: number): Linear {
    return this.crossed(zone, otherEnd).reduce(
      (price, own) =>
        plus(price, own.published ? constant(meanOver(own.published, own.mtu, mtu, period)) : over(own, mtu, period)),
      this.inspection.hiddenPrice(zone, mtu, period),
    );
  }

  private crossed(zone: number, otherEnd: number): Charges[] {
    return this.boundaries.filter(({ zones }) => zones.includes(zone) && !zones.includes(otherEnd));
  }

  /** What other rules charge for one more MW from → to. */
  onLine(line: number, mtu: Mtu, period: number): Linear {
    const charged = this.onLines.filter((own) => own.line === line);
    return combine(...charged.map((own): [number, Linear] => [own.sign, over(own, mtu, period)]));
  }
}

function over(own: Charges, mtu: Mtu, period: number): Linear {
  return mean(overlapping(mtu, period, own.mtu).map((t) => own.charges[t]));
}
