import { InputError } from '../../market/errors.js';
import Type from '../../market/type.js';
import { aggregateCurves } from '../aggregate.js';
import { stampFields, stamps } from '../clock.js';
import { defineTable, Name, Price } from './table.js';

const SIDES = ['sell', 'buy'] as const;

/** About what a spreadsheet holds, and well within what one string does. */
const MOST_ROWS = 1_000_000;

export const curves = defineTable(
  { summary: 'The corners of the aggregated supply and demand curves of each zone', filters: ['zone', 'period'] },
  {
    zone: Name,
    ...stampFields,
    side: Type.Enum(SIDES),
    price: Price,
    volume: Type.Number({ description: 'MW, cumulative' }),
  },
  ({ outcome, selection }) => {
    let count = 0;
    return outcome.market.zones.flatMap(({ id: zone, mtu, virtual }, index) => {
      if (virtual || !selection.hasZone(zone)) return [];
      const sides = SIDES.map((side) => ({ side, cornersIn: aggregateCurves(outcome, index, side) }));
      const selected = stamps(outcome.market, mtu).filter(({ period }) => selection.hasPeriod(period));
      return selected.flatMap((stamp) =>
        sides.flatMap(({ side, cornersIn }) => {
          const corners = cornersIn(stamp.period - 1);
          count += corners.length;
          if (count > MOST_ROWS) {
            const detail = `these curves have more than ${MOST_ROWS} corners; ask for fewer zones or periods at a time`;
            throw new InputError([{ pointer: '/zone', detail }]);
          }
          return corners.map(({ price, volumeMw }) => ({ zone, ...stamp, side, price, volume: volumeMw }));
        }),
      );
    });
  },
);
