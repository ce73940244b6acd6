// What the imported session amounts to, and what in it is likely to surprise.
import { quoteSome } from '../market/pointer.js';
import type { Session } from '../market/session.js';
import { count } from './words.js';

export function describeSession({
  deliveryDay,
  zones,
  lines = [],
  flowBased = [],
  orderBooks = [],
}: Session): string[] {
  const withOrders = new Set(orderBooks.map(({ zone }) => zone));
  const joined = new Set([
    ...lines.flatMap(({ from, to }) => [from, to]),
    ...flowBased.flatMap((region) => region.zones),
  ]);
  const real = zones.filter(({ virtual }) => !virtual).map(({ id }) => id);
  const empty = real.filter((id) => !withOrders.has(id));
  const alone = zones.length > 1 ? real.filter((id) => !joined.has(id)) : [];
  const orders = orderBooks
    .flatMap(Object.values)
    .reduce((sum, list) => sum + (Array.isArray(list) ? list.length : 0), 0);
  const sizes = [
    count(zones.length, 'zone'),
    count(lines.length, 'line'),
    count(flowBased.length, 'flow-based region'),
  ];
  return [
    ...(empty.length > 0 ? [`no file has orders for ${quoteSome(empty)}`] : []),
    ...(alone.length > 0
      ? [`no line or region joins ${quoteSome(alone)} to any other zone, so each clears alone`]
      : []),
    `the session of ${deliveryDay} has ${sizes.join(', ')} and ${count(orders, 'order')}`,
  ];
}
