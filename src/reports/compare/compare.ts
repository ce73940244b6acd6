// What changed between two cleared sessions. Zones, lines and orders are matched by their ids.
import type { Side } from '../../market/market.js';
import { compareIds } from '../../market/normalise/canonical.js';
import type { OrderStatus } from '../../market/result.js';
import { type Fill, settle } from '../fills.js';
import { listLinks } from '../links.js';
import { tidy } from '../numbers.js';
import type { Outcome } from '../outcome.js';
import { listFills } from '../products/products.js';
import { type Change, changeOf, compareSeries, type Series, type SeriesChange } from './series.js';

/** Half of what the published figures show: a cent, and a tenth of a MW. */
const TOLERANCE = { price: 0.005, mw: 0.05 };

interface Border {
  from: string;
  to: string;
  /** One of the two. */
  line?: string;
  region?: string;
}

export interface OrderChange {
  zone: string;
  nemo: string;
  order: string;
  product: Fill['product'];
  side: Side;
  status: { before: OrderStatus | null; after: OrderStatus | null };
  matchedMwh: Change;
}

/** Each list holds only what differs. */
export interface Comparison {
  deliveryDay: { before: string; after: string };
  /** EUR. `gap` is how far each result may be below its optimum, so a smaller change of the total proves nothing. */
  welfare: Record<'total' | 'consumer' | 'producer' | 'congestionIncome' | 'gap', Change>;
  prices: ({ zone: string } & SeriesChange)[];
  netPositions: ({ zone: string } & SeriesChange)[];
  /** Positive from → to. */
  flows: (Border & SeriesChange)[];
  orders: OrderChange[];
}

export function compareOutcomes(before: Outcome, after: Outcome): Comparison {
  const figure = (read: (welfare: Outcome['result']['welfare']) => number): Change =>
    changeOf(read(before.result.welfare), read(after.result.welfare));
  const ofZones = (field: 'price' | 'netPosition', tolerance: number): Comparison['prices'] =>
    paired(before, after, (outcome) => zoneSeries(outcome, field)).flatMap(([zone, a, b]) => {
      const changed = compareSeries(a, b, tolerance);
      return changed ? [{ zone, ...changed }] : [];
    });
  return {
    deliveryDay: { before: before.market.deliveryDay, after: after.market.deliveryDay },
    welfare: {
      total: figure(({ total }) => total),
      consumer: figure(({ consumer }) => consumer),
      producer: figure(({ producer }) => producer),
      congestionIncome: figure(({ congestionIncome }) => congestionIncome),
      gap: figure(({ upperBound, total }) => Math.max(0, upperBound - total)),
    },
    prices: ofZones('price', TOLERANCE.price),
    netPositions: ofZones('netPosition', TOLERANCE.mw),
    flows: paired(before, after, flowSeries).flatMap(([, a, b]) => compareFlows(a, b)),
    orders: paired(before, after, orderStates).flatMap(([, a, b]) => compareOrders(a, b)),
  };
}

function paired<T>(
  before: Outcome,
  after: Outcome,
  list: (outcome: Outcome) => [string, T][],
): [string, T | undefined, T | undefined][] {
  const [a, b] = [new Map(list(before)), new Map(list(after))];
  return [...new Set([...a.keys(), ...b.keys()])].sort(compareIds).map((key) => [key, a.get(key), b.get(key)]);
}

function zoneSeries({ market, result }: Outcome, field: 'price' | 'netPosition'): [string, Series][] {
  return result.zones.map((zone) => [zone.id, { market, mtu: zone.mtuMinutes, values: zone[field] }]);
}

type Flow = Series & { border: Border };

function flowSeries(outcome: Outcome): [string, Flow][] {
  return listLinks(outcome).map(({ from, to, line, region, mtu, flowMw }) => {
    const ends = { from: outcome.zoneId(from), to: outcome.zoneId(to) };
    const border = { ...ends, ...(line ? { line: line.id } : { region: region?.id }) };
    const key = JSON.stringify([...Object.values(ends).sort(compareIds), line?.id]);
    return [key, { market: outcome.market, mtu, values: flowMw, border }];
  });
}

/** In the direction that the line had before. */
function compareFlows(before: Flow | undefined, after: Flow | undefined): Comparison['flows'] {
  const { border } = (before ?? after) as Flow;
  const sign = after?.border.from === border.from ? 1 : -1;
  const changed = compareSeries(
    before,
    after && { ...after, values: after.values.map((mw) => sign * mw) },
    TOLERANCE.mw,
  );
  return changed ? [{ ...border, ...changed }] : [];
}

interface OrderState {
  zone: string;
  nemo: string;
  fill: Fill;
  matchedMwh: number;
}

function orderStates(outcome: Outcome): [string, OrderState][] {
  return outcome.market.books.flatMap((book) =>
    listFills(outcome, book).map((fill): [string, OrderState] => {
      const [zone, { nemo }] = [outcome.zoneId(book.zone), book];
      const matchedMwh = tidy(settle(outcome, book.zone, fill).matchedMwh);
      // An order may have a fill on each side.
      return [JSON.stringify([zone, nemo, fill.order.id, fill.order.side]), { zone, nemo, fill, matchedMwh }];
    }),
  );
}

/** An order that moves to another period has changed, though its energy has not. */
function compareOrders(before: OrderState | undefined, after: OrderState | undefined): OrderChange[] {
  const shiftsMw = new Map<number, number>();
  for (const [sign, state] of [[-1, before] as const, [1, after] as const]) {
    for (const { period, matchedMw } of state?.fill.deliveries ?? []) {
      shiftsMw.set(period, (shiftsMw.get(period) ?? 0) + sign * matchedMw);
    }
  }
  const status = { before: before?.fill.status ?? null, after: after?.fill.status ?? null };
  const isSameMtu = before?.fill.order.mtu === after?.fill.order.mtu;
  if (isSameMtu && status.before === status.after && [...shiftsMw.values()].every((mw) => Math.abs(mw) <= TOLERANCE.mw))
    return [];
  const { zone, nemo, fill } = (after ?? before) as OrderState;
  const matchedMwh = changeOf(before?.matchedMwh, after?.matchedMwh);
  return [{ zone, nemo, order: fill.order.id, product: fill.product, side: fill.order.side, status, matchedMwh }];
}
