import type { Envelope } from '../../market/market.js';
import { heldByDailyRamp } from '../daily-ramps.js';
import { reachedThrough, type Worded } from '../explain/reached.js';
import { mw } from '../explain/words.js';
import type { Outcome } from '../kpis/outcome.js';
import type { Outcome as Explained } from '../outcome.js';
import { atLimit, atMinStable, atRamp, type Limited, timelines } from './envelope.js';
import type { ReportedRule, Timeline } from './rule.js';

export const netPositions: ReportedRule = {
  uses: {
    netPositionLimit: timelines(positions, atLimit),
    netPositionRamping: timelines(positions, atRamp),
    netPositionMinStable: timelines(positions, atMinStable),
    netPositionDailyRamping: dailyRamps,
  },
  limits: (outcome, { from, to, mtu }, period) =>
    [from, to].flatMap((zone) => {
      const { netPosition } = outcome.market.zones[zone];
      const flow = { reason: 'net-position', sign: zone === from ? 1 : -1, mtu, period } as const;
      return netPosition ? reachedThrough(outcome, ofZone(outcome, zone, netPosition), flow) : [];
    }),
};

function ofZone({ market, result }: Explained, zone: number, envelope: Envelope): Worded {
  const { id, mtu } = market.zones[zone];
  const trade = (way: number): string => `the net ${way > 0 ? 'exports' : 'imports'} of ${id}`;
  return {
    ...{ name: `the net position of ${id}`, mtu, envelope, valuesMw: result.zones[zone].netPosition },
    full: (way, limitMw) => `${trade(way)} are full, at their limit of ${mw(limitMw)}`,
    forced: (way, leastMw) => `${trade(way)} must be at least ${mw(leastMw)}`,
  };
}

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
