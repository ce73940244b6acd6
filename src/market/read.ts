// From a session as clients write it to the canonical market.

import { DEFAULT_TIME_ZONE, locateDay } from './calendar.js';
import { leftOut, neighboursOf } from './decoupling.js';
import { InputError } from './errors.js';
import type { Book, Market } from './market.js';
import type { Frame } from './network/rule.js';
import { readNetwork } from './network/rules.js';
import { compareIds, indexer, plain, sortedById } from './normalise/canonical.js';
import { ORDER_LISTS, type Orders, PRODUCTS } from './products/products.js';
import type { OrderBookInput, Session } from './session.js';
import { validateSession } from './validate.js';
import { toZone } from './zone.js';

/** Throws an InputError that lists every problem. The market shares no object with the session. */
export function readMarket(session: unknown): Market {
  const problems = validateSession(session);
  if (problems.length > 0) throw new InputError(problems);
  return toMarket(session as Session);
}

function toMarket(session: Session): Market {
  const { deliveryDay, timeZone = DEFAULT_TIME_ZONE, options = {} } = session;
  const { dayStartMs, dayMinutes } = locateDay(deliveryDay, timeZone);
  const decoupledZones = new Set(session.decoupled?.zones);
  const decoupledLines = new Set(session.decoupled?.lines);
  const zones = sortedById(session.zones).map((zone) => toZone(zone, decoupledZones.has(zone.id), dayMinutes));
  const frame: Frame = { dayMinutes, zones, zoneIndex: indexer(zones), decoupledLines };
  lendPrices(session, frame);
  const hubOf = ({ nemo, zone }: { nemo: string; zone: string }): string => JSON.stringify([nemo, zone]);
  const decoupledBooks = new Set(session.decoupled?.books?.map(hubOf));

  return {
    deliveryDay,
    timeZone,
    dayStartMs,
    dayMinutes,
    zones,
    ...readNetwork(session, frame),
    books: (session.orderBooks ?? [])
      .map((book) => (decoupledBooks.has(hubOf(book)) ? leftOut(toBook(book, frame)) : toBook(book, frame)))
      .sort((a, b) => a.zone - b.zone || compareIds(a.nemo, b.nemo)),
    options: {
      timeLimitSeconds: options.timeLimitSeconds ?? 600,
      extensionSeconds: plain(options.extensionSeconds ?? 600),
      gapEur: plain(options.gapEur ?? 1),
      ...(options.rampSlack ? { rampSlack: true } : {}),
    },
  };
}

function lendPrices(session: Session, frame: Frame): void {
  const borrowers = session.zones
    .filter(({ decoupledPrice }) => decoupledPrice === 'neighbours')
    .map(({ id }) => frame.zoneIndex(id))
    .filter((zone) => frame.zones[zone].decoupled);
  if (borrowers.length === 0) return;
  // The market's own network has lost the borders of decoupled zones.
  const whole = readNetwork(session, { ...frame, zones: frame.zones.map((zone) => ({ ...zone, decoupled: false })) });
  for (const zone of borrowers) {
    const lenders = neighboursOf(zone, frame.zones, whole);
    if (lenders.length > 0) frame.zones[zone].priceLenders = lenders;
  }
}

function toBook(book: OrderBookInput, { dayMinutes, zones, zoneIndex }: Frame): Book {
  const zone = zoneIndex(book.zone);
  const { mtu, schedulingAreas } = zones[zone];
  const lists = ORDER_LISTS.map((list) => [
    list,
    PRODUCTS[list].read(sortedById<{ id: string }>(book[list]), { dayMinutes, mtu }),
  ]);
  return {
    nemo: book.nemo,
    zone,
    schedulingArea: schedulingAreas.length > 0 ? (book.schedulingArea ?? schedulingAreas[0].id) : undefined,
    ...(Object.fromEntries(lists) as Orders),
  };
}
