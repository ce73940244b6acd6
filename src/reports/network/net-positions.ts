import { heldByDailyRamp } from '../daily-ramps.js';
import type { Outcome } from '../kpis/outcome.js';
import { atLimit, atMinStable, atRamp, type Limited, timelines } from './envelope.js';
import type { ReportedRule, Timeline } from './rule.js';

export const netPositions: ReportedRule = {
  uses: {
    netPositionLimit: timelines(positions, atLimit),
    netPositionRamping: timelines(positions, atRamp),
    netPositionMinStable: timelines(positions, atMinStable),
    netPositionDailyRamping: dailyRamps,
  },
};

function positions({ market, zones }: Outcome): Limited[] {
  return market.zones.flatMap(({ mtu, netPosition }, index) =>
    netPosition ? [{ mtu, envelope: netPosition, valueMw: zones[index].netPosition }] : [],
  );
}

function dailyRamps({ market, zones }: Outcome): Timeline[] {
  return market.zones.flatMap(({ mtu, netPosition: limits }, index) => {
    if (!limits?.dailyRamps) return [];
    const { netPosition } = zones[index];
    const held = limits.dailyRamps.flatMap((ramp) => heldByDailyRamp(ramp, netPosition, limits.previousMw));
    return [{ mtu, states: netPosition.map((_, t) => held.includes(t)) }];
  });
}
