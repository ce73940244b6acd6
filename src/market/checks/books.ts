// Order books: their hubs, and the ids of their orders.
import { quote, quoteSome } from '../pointer.js';
import { ORDER_LISTS, PRODUCTS } from '../products/products.js';
import type { OrderBookInput, Session, ZoneInput } from '../session.js';
import { type Draft, located } from './draft.js';
import { OrderChecks } from './orders.js';
import type { Scope } from './scope.js';
import { areaIdsOf } from './zones.js';

export function checkBooks(session: Draft<Session>, scope: Scope): void {
  const { findings } = scope;
  const hubs = new Map<string, string>();
  for (const [book, at] of located(session.orderBooks, '/orderBooks')) {
    const zone = scope.zones.find(book.zone, `${at}/zone`);
    if (zone && book.nemo !== undefined) {
      const key = JSON.stringify([book.zone, book.nemo]);
      const first = hubs.get(key);
      const hub = `NEMO ${quote(book.nemo)} in zone ${quote(book.zone)}`;
      if (first) findings.add(at, `duplicate book of ${hub}, first given at ${first}; a hub has one book`);
      else hubs.set(key, at);
    }
    if (zone) checkPlace(book, zone, at, scope);

    const ids = new Map<string, string>();
    for (const list of ORDER_LISTS) {
      for (const [order, orderAt] of located<{ id?: string }>(book[list], `${at}/${list}`)) {
        findings.unique(ids, order.id, `${orderAt}/id`, 'order id', 'its book');
      }
    }
    const checks = new OrderChecks(scope, zone ?? {});
    for (const list of ORDER_LISTS) PRODUCTS[list].check(book[list] ?? [], `${at}/${list}`, checks);
  }
}

function checkPlace(book: Draft<OrderBookInput>, zone: Draft<ZoneInput>, at: string, { findings }: Scope): void {
  if (zone.virtual && ORDER_LISTS.some((list) => book[list]?.length)) {
    findings.add(`${at}/zone`, `zone ${quote(zone.id)} is virtual; orders are allowed only in real zones`);
  }
  const areas = areaIdsOf(zone);
  if (book.schedulingArea !== undefined && areas && !areas.includes(book.schedulingArea)) {
    const allowed = `zone ${quote(zone.id)} has ${quoteSome(areas)}`;
    findings.add(`${at}/schedulingArea`, `unknown scheduling area ${quote(book.schedulingArea)}; ${allowed}`);
  }
}
