// A balancing area sends as much over its boundary as it receives.
import type { Mtu } from '../../market/market.js';
import { inPeriod } from '../core/inspection.js';
import { VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';
import type { VerifiedRule } from './rule.js';

export const balancingAreas: VerifiedRule = {
  check(inspection, prices, exportsMw) {
    const { market, conditions } = inspection;
    for (const { id, zones } of market.balancingAreas) {
      const charges = exportsMw(zones).map((mw, t) => {
        if (Math.abs(mw) > VOLUME_MW)
          inspection.flag('balancing-area', inPeriod(`balancing area ${id}`, t), `its net exchange is ${shown(mw)} MW`);
        return conditions.unknown({ negative: true, positive: true });
      });
      prices.chargeExports(zones, { mtu: Math.min(...zones.map((z) => market.zones[z].mtu)) as Mtu, charges });
    }
  },
};
