import { stampFields, stamps } from '../clock.js';
import { tidy } from '../numbers.js';
import { defineTable, Mw, Name, Price } from './table.js';

export const flowBased = defineTable(
  { summary: 'The flow, remaining margin and shadow price of each flow-based constraint', filters: ['zone', 'region'] },
  { region: Name, constraint: Name, ...stampFields, ram: Mw, flow: Mw, remainingMargin: Mw, shadowPrice: Price },
  ({ outcome, selection }) =>
    outcome.market.regions.flatMap(({ id: region, zones, mtu }, index) => {
      if (!selection.hasRegion(region) || !selection.hasZone(...zones.map((zone) => outcome.zoneId(zone)))) return [];
      const day = stamps(outcome.market, mtu);
      return outcome.result.flowBased[index].constraints.map(({ id, period, flow, remainingMargin, shadowPrice }) => ({
        region,
        constraint: id,
        ...day[period - 1],
        ram: tidy(flow + remainingMargin),
        flow,
        remainingMargin,
        shadowPrice,
      }));
    }),
);
