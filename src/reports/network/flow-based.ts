import { TOLERANCE_PRICE } from '../kpis/numbers.js';
import type { Outcome } from '../kpis/outcome.js';
import type { ReportedRule, Timeline } from './rule.js';

export const flowBased: ReportedRule = { uses: { flowBased: flowBasedTimelines } };

function flowBasedTimelines({ market, regions }: Outcome): Timeline[] {
  return regions.flatMap(({ constraints }, index) => {
    const byId = new Map<string, Timeline>();
    for (const { id, shadowPrice } of constraints) {
      const timeline = byId.get(id) ?? { mtu: market.regions[index].mtu, states: [] };
      timeline.states.push(shadowPrice > TOLERANCE_PRICE);
      byId.set(id, timeline);
    }
    return [...byId.values()];
  });
}
