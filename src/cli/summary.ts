// A result as a person at a terminal wants to see it.

import type { Audit } from '../market/audit.js';
import { hoursOf } from '../market/calendar.js';
import { ORDER_LISTS } from '../market/products/products.js';
import type { Result, ZoneResult } from '../market/result.js';
import { statusWords } from '../reports/status-words.js';
import { grouped, printable, table } from './text.js';
import { describeWarnings } from './warnings.js';

/** More columns than this do not fit a terminal. */
const MAX_ZONES_BY_HOUR = 8;

export function summarise(result: Result, audit: Audit): string {
  const { zones } = result;
  const sections = [
    zones.length <= MAX_ZONES_BY_HOUR ? `Mean price of each hour, EUR/MWh\n${pricesByHour(zones)}` : '',
    `The day, in EUR/MWh and MWh\n${zoneTotals(zones)}`,
    nationalTotals(result),
    orderCounts(result),
    describeWarnings(result.warnings ?? []),
    welfareLine(result, audit),
  ];
  return sections.filter((section) => section !== '').join('\n');
}

function welfareLine({ status, welfare }: Result, { options, timing }: Audit): string {
  const gap = `${grouped(welfare.upperBound - welfare.total, 2)} EUR`;
  const words = status === 'optimal' ? statusWords(status, options.gapEur) : status;
  const verdict = words === status ? `${status}, within ${gap} of` : `${words}, ${gap} from`;
  return `Welfare ${grouped(welfare.total, 2)} EUR: ${verdict} the proven bound, in ${timing.totalSeconds.toFixed(1)} s\n`;
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function meanPrice(prices: number[]): string {
  return grouped(sum(prices) / prices.length, 2);
}

function pricesByHour(zones: ZoneResult[]): string {
  const hours = zones[0].price.length * hoursOf(zones[0].mtuMinutes);
  const rows = Array.from({ length: hours }, (_, hour) => [
    String(hour + 1),
    ...zones.map(({ priceRounded, mtuMinutes }) =>
      meanPrice(priceRounded.slice(hour / hoursOf(mtuMinutes), (hour + 1) / hoursOf(mtuMinutes))),
    ),
  ]);
  return table([['hour', ...zones.map(({ id }) => printable(id))], ...rows]);
}

function zoneTotals(zones: ZoneResult[]): string {
  const rows = zones.map((zone) => {
    const energy = (mw: number[]): string => grouped(sum(mw) * hoursOf(zone.mtuMinutes), 0);
    return [
      printable(zone.id),
      grouped(Math.min(...zone.priceRounded), 2),
      meanPrice(zone.priceRounded),
      grouped(Math.max(...zone.priceRounded), 2),
      energy(zone.matchedBuy),
      energy(zone.matchedSell),
      energy(zone.netPosition),
      energy([...zone.curtailedBuy, ...zone.curtailedSell]),
    ];
  });
  return table([['zone', 'lowest', 'mean', 'highest', 'bought', 'sold', 'net export', 'curtailed'], ...rows]);
}

function nationalTotals({ nationalPrices }: Result): string {
  const rows = (nationalPrices ?? []).map(({ id, price }) => [
    printable(id),
    grouped(Math.min(...price), 2),
    meanPrice(price),
    grouped(Math.max(...price), 2),
  ]);
  return rows.length > 0 ? table([['national price', 'lowest', 'mean', 'highest'], ...rows]) : '';
}

/** Of the paradoxically rejected, those that the market passed over come first: the others have a reason. */
function orderCounts({ orderBooks }: Result): string {
  const rows = ORDER_LISTS.flatMap((list) => {
    const orders = orderBooks.flatMap((book): { id: string; status?: string; reason?: string }[] => book[list] ?? []);
    const fates = orders.flatMap(({ status, reason }) => (reason ? 'with a reason' : (status ?? [])));
    const count = (wanted: string): string => grouped(fates.filter((fate) => fate === wanted).length, 0);
    const counts = ['accepted', 'rejected', 'paradoxically-rejected', 'with a reason'].map(count);
    return fates.length > 0 ? [[list.replace(/Orders$/, ''), ...counts]] : [];
  });
  const heading = ['orders', 'accepted', 'rejected', 'paradoxically rejected', 'held by a parent or group'];
  const width = rows.some((row) => row[4] !== '0') ? 5 : 4;
  return rows.length > 0 ? table([heading, ...rows].map((row) => row.slice(0, width))) : '';
}
