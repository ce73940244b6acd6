import type { Outcome } from '../kpis/outcome.js';
import { atLimit, atMinStable, atRamp, type Limited, timelines } from './envelope.js';
import type { ReportedRule } from './rule.js';

export const netPositions: ReportedRule = {
  uses: {
    netPositionLimit: timelines(positions, atLimit),
    netPositionRamping: timelines(positions, atRamp),
    netPositionMinStable: timelines(positions, atMinStable),
  },
};

function positions({ market, zones }: Outcome): Limited[] {
  return market.zones.flatMap(({ mtu, netPosition }, index) =>
    netPosition ? [{ mtu, envelope: netPosition, valueMw: zones[index].netPosition }] : [],
  );
}
