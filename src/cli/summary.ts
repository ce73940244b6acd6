// A result as a person at a terminal wants to see it.
import type { Audit } from '../market/audit.js';
import { hoursOf } from '../market/calendar.js';
import type { Result, ZoneResult } from '../market/result.js';
import { statusWords } from '../reports/status-words.js';
import { grouped, printable, table } from './text.js';

/** More columns than this do not fit a terminal. */
const MAX_ZONES_BY_HOUR = 8;

export function summarise(result: Result, audit: Audit): string {
  const { zones } = result;
  const sections = [
    zones.length <= MAX_ZONES_BY_HOUR ? `Mean price of each hour, EUR/MWh\n${pricesByHour(zones)}` : '',
    `The day, in EUR/MWh and MWh\n${zoneTotals(zones)}`,
    orderCounts(result),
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

function orderCounts({ orderBooks }: Result): string {
  const products = [
    ['blocks', 'blocks'],
    ['flexible', 'flexibleOrders'],
    ['complex', 'complexOrders'],
  ] as const;
  const rows = products.flatMap(([name, list]) => {
    const statuses = orderBooks.flatMap((book) => book[list].map(({ status }) => status));
    const count = (wanted: string): string => grouped(statuses.filter((status) => status === wanted).length, 0);
    return statuses.length > 0 ? [[name, count('accepted'), count('rejected'), count('paradoxically-rejected')]] : [];
  });
  return rows.length > 0 ? table([['orders', 'accepted', 'rejected', 'paradoxically rejected'], ...rows]) : '';
}
