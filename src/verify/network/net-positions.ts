import { checkEnvelope, forbidsZero, multipliers } from './envelopes.js';
import type { VerifiedRule } from './rule.js';

export const netPositions: VerifiedRule = {
  check(inspection, prices) {
    inspection.market.zones.forEach(({ mtu, netPosition: envelope }, z) => {
      if (!envelope) return;
      const { netPosition } = inspection.result.zones[z];
      const freedoms = checkEnvelope(inspection, 'net-position', inspection.zoneName(z), envelope, netPosition);
      prices.chargeExports([z], { mtu, charges: multipliers(inspection, freedoms) });
    });
  },
  ties: ({ zones }) =>
    zones.flatMap(({ netPosition }, z) => (netPosition ? [{ zones: [z], forces: forbidsZero(netPosition) }] : [])),
};
