import { limit } from '../explain/reached.js';
import { TOLERANCE_PRICE } from '../kpis/numbers.js';
import type { Outcome } from '../kpis/outcome.js';
import type { ReportedRule, Timeline } from './rule.js';

export const flowBased: ReportedRule = {
  uses: { flowBased: flowBasedTimelines, longTerm: longTermTimelines },
  limits: ({ market }, link) =>
    [market.zones[link.from], market.zones[link.to]]
      .filter(({ mtu }) => mtu > link.mtu)
      .map(({ id, mtu }) =>
        limit(
          'flow-based',
          0,
          `${id} has one position and one price for ${mtu} minutes, and its region clears every ${link.mtu}`,
        ),
      ),
};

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

/** Long-term allocations count as binding where they widen the domain. */
function longTermTimelines({ market, regions }: Outcome): Timeline[] {
  return regions.flatMap(({ alpha }, index) =>
    alpha ? [{ mtu: market.regions[index].mtu, states: alpha.map((own) => own < 1 - 1e-6) }] : [],
  );
}
