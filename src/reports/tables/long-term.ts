import Type from '../../market/type.js';
import { stampFields, stamps } from '../clock.js';
import { defineTable, Mw, Name } from './table.js';

export const longTerm = defineTable(
  { summary: "The flow on each long-term allocation, with its region's alpha", filters: ['zone', 'region'] },
  {
    region: Name,
    from: Name,
    to: Name,
    ...stampFields,
    alpha: Type.Number({ description: 'The weight of the flow-based domain; the allocations have the rest' }),
    flow: Mw,
    forwardCapacity: Mw,
    backwardCapacity: Mw,
  },
  ({ outcome: { market, result }, selection }) =>
    market.regions.flatMap(({ id: region, mtu, longTerm: allocations = [] }, index) => {
      const { alpha = [], longTerm: flows = [] } = result.flowBased[index];
      return flows.flatMap(({ from, to, flow }, k) =>
        (selection.hasRegion(region) && selection.hasZone(from, to) ? stamps(market, mtu) : []).map(
          (stamp, period) => ({
            region,
            from,
            to,
            ...stamp,
            alpha: alpha[period],
            flow: flow[period],
            forwardCapacity: allocations[k].forwardMw[period],
            backwardCapacity: allocations[k].backwardMw[period],
          }),
        ),
      );
    }),
);
