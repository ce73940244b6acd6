import type { Mtu } from '../market/market.js';
import { checkEnvelope, multipliers } from './envelopes.js';
import type { Inspection } from './inspection.js';
import { type Linear, mean, plus } from './linear.js';
import { overlapping, zeros } from './periods.js';

/**
 * What energy in a zone is worth to a line or a region: the zone's equilibrium price, plus the multipliers of its net
 * position limits and of each balancing area whose boundary the energy crosses. Checks those limits on the way.
 */
export class NetworkPrices {
  private readonly positionCharges: (Linear[] | undefined)[];
  private readonly areas: { zones: Set<number>; mtu: Mtu; charges: Linear[] }[];

  constructor(private readonly inspection: Inspection) {
    const { market, result, conditions } = inspection;
    this.positionCharges = market.zones.map(({ netPosition }, z) => {
      if (!netPosition) return undefined;
      const freedoms = checkEnvelope(
        inspection,
        'net-position',
        inspection.zoneName(z),
        netPosition,
        result.zones[z].netPosition,
      );
      return multipliers(inspection, freedoms);
    });
    this.areas = market.balancingAreas.map(({ zones }) => {
      const mtu = Math.min(...zones.map((z) => market.zones[z].mtu)) as Mtu;
      const charges = zeros(market, mtu).map(() => conditions.unknown({ negative: true, positive: true }));
      return { zones: new Set(zones), mtu, charges };
    });
  }

  /** `otherEnd` is the far zone of a line; a flow-based position has none. */
  at(zone: number, mtu: Mtu, period: number, otherEnd?: number): Linear {
    const over = (charges: Linear[], theirMtu: Mtu): Linear =>
      mean(overlapping(mtu, period, theirMtu).map((t) => charges[t]));
    let price = this.inspection.hiddenPrice(zone, mtu, period);
    const charges = this.positionCharges[zone];
    if (charges) price = plus(price, over(charges, this.inspection.market.zones[zone].mtu));
    for (const area of this.areas) {
      const inside = otherEnd !== undefined && area.zones.has(otherEnd);
      if (area.zones.has(zone) && !inside) price = plus(price, over(area.charges, area.mtu));
    }
    return price;
  }
}
