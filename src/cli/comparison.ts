// A comparison as text for people.
import type { Comparison, OrderChange } from '../reports/compare/compare.js';
import type { Change, SeriesChange } from '../reports/compare/series.js';
import { counted, grouped, printable, table } from './text.js';

const ORDERS_SHOWN = 20;
const NONE = '-';

export function describeComparison(comparison: Comparison, listsAll: boolean): string {
  const { deliveryDay, prices, netPositions, flows, orders } = comparison;
  const days = `The days differ, ${deliveryDay.before} and ${deliveryDay.after}: periods are matched by their number.\n`;
  const named = flows.map((flow) => [`${flow.from} to ${flow.to} (${flow.line ?? flow.region})`, flow] as const);
  return [
    ...(deliveryDay.before === deliveryDay.after ? [] : [days]),
    describeWelfare(comparison.welfare),
    describeSeries(
      'Prices',
      'EUR/MWh',
      2,
      'zone',
      prices.map((series) => [series.zone, series]),
    ),
    describeSeries(
      'Net positions',
      'MW',
      1,
      'zone',
      netPositions.map((series) => [series.zone, series]),
    ),
    describeSeries('Flows', 'MW', 1, 'border', named),
    describeOrders(orders, listsAll ? orders.length : ORDERS_SHOWN),
  ].join('\n');
}

function cells({ before, after, change }: Change, decimals: number): string[] {
  const [from, to, by] = [before, after, change].map((value) => (value === null ? NONE : grouped(value, decimals)));
  return [from, to, change !== null && change > 0 && /[1-9]/.test(by) ? `+${by}` : by];
}

function describeWelfare({ total, consumer, producer, congestionIncome, gap }: Comparison['welfare']): string {
  const rows = Object.entries({
    total,
    consumers: consumer,
    producers: producer,
    'congestion income': congestionIncome,
  });
  const text = table([
    ['Welfare, EUR', 'before', 'after', 'change'],
    ...rows.map(([name, change]) => [name, ...cells(change, 2)]),
  ]);
  if (Math.max(gap.before ?? 0, gap.after ?? 0) <= 1) return text;
  const [before, after] = cells(gap, 2);
  return `${text}The results are within ${before} and ${after} EUR of their proven bounds: some changes may be the search's.\n`;
}

function describeSeries(
  title: string,
  unit: string,
  decimals: number,
  noun: string,
  all: (readonly [string, SeriesChange])[],
): string {
  if (all.length === 0) return `${title}: no change.\n`;
  const rows = all.map(([name, { mean, periods }]) => {
    const largest = periods.reduce((a, b) => (Math.abs(b.change ?? 0) > Math.abs(a.change ?? 0) ? b : a));
    const [from, to, by] = cells(largest, decimals);
    return [
      printable(name),
      ...cells(mean, decimals),
      `${periods.length}`,
      by,
      largest.localStart.slice(11, 16),
      from,
      to,
    ];
  });
  const header = [noun, 'mean before', 'after', 'change', 'periods changed', 'most', 'at', 'from', 'to'];
  return `${title}, ${unit}\n${table([header, ...rows])}`;
}

/** Orders that are accepted or rejected as a whole come first: curves mostly follow from them. */
function describeOrders(orders: OrderChange[], most: number): string {
  if (orders.length === 0) return 'Orders: no change.\n';
  const size = ({ matchedMwh: { before, after } }: OrderChange): number => Math.abs((after ?? 0) - (before ?? 0));
  const ranked = orders.toSorted(
    (a, b) => Number(a.product === 'curve') - Number(b.product === 'curve') || size(b) - size(a),
  );
  const rows = ranked
    .slice(0, most)
    .map(({ zone, nemo, order, product, side, status, matchedMwh }) => [
      printable(`${order} (${zone}/${nemo})`),
      `${side} ${product}`,
      status.before ?? 'absent',
      status.after ?? 'absent',
      ...cells(matchedMwh, 1),
    ]);
  const rest = orders.length > most ? `and ${orders.length - most} more, which --all lists\n` : '';
  const header = ['order', 'kind', 'before', 'after', 'MWh before', 'after', 'change'];
  return `${counted(orders.length, 'order')} changed\n${table([header, ...rows])}${rest}`;
}
