// The day's price indices. Like an exchange's, they are plain means of the rounded prices.
import Type from '../../market/type.js';
import { type Stamp, stampFields, stamps } from '../clock.js';
import { mean, tidy } from '../numbers.js';
import { defineTable, Name, OptionalName } from './table.js';

function isPeak({ localStart }: Stamp): boolean {
  const hour = Number(localStart.slice(11, 13));
  return hour >= 8 && hour < 20;
}

export const basePeak = defineTable(
  { summary: 'The base, peak and off-peak price of each zone', filters: ['zone'] },
  {
    zone: Name,
    eic: OptionalName,
    start: stampFields.start,
    end: stampFields.end,
    base: Type.Number({ description: 'EUR/MWh: the mean of the rounded prices of the whole day' }),
    peak: Type.Number({ description: 'EUR/MWh: their mean from 08:00 to 20:00 local time' }),
    offPeak: Type.Number({ description: 'EUR/MWh: their mean over the other hours' }),
  },
  ({ outcome: { market, result }, selection }) =>
    market.zones.flatMap(({ id, eic, mtu }, index) => {
      if (!selection.hasZone(id)) return [];
      const day = stamps(market, mtu);
      const meanOver = (counts: (stamp: Stamp) => boolean): number =>
        tidy(mean(result.zones[index].priceRounded.filter((_, period) => counts(day[period]))));
      return {
        zone: id,
        eic: eic ?? null,
        start: day[0].start,
        end: day[day.length - 1].end,
        base: meanOver(() => true),
        peak: meanOver(isPeak),
        offPeak: meanOver((stamp) => !isPeak(stamp)),
      };
    }),
);
