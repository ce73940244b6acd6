// The cells that several of our tables have, checked against the zone and the day.

import { MTUS, periodCount } from '../../market/calendar.js';
import { MAX_QUANTITY_MW } from '../../market/limits.js';
import type { Mtu, Side } from '../../market/market.js';
import { quote, quoteSome } from '../../market/pointer.js';
import type { ZoneInput } from '../../market/session.js';
import { timeFault } from '../../market/timestamp.js';
import type { Book } from '../draft/books.js';
import type { Draft } from '../draft/draft.js';
import { MAX_ID_LENGTH } from '../draft/ids.js';
import { priceFault } from '../draft/zones.js';
import type { Row } from './table.js';

const SIDES = ['buy', 'sell'] as const;
const DEFAULT_NEMO = 'NEMO';

export function readId(row: Row, column: string): string | undefined {
  const id = row.text(column);
  if (id === undefined || id.length <= MAX_ID_LENGTH) return id;
  throw row.refusal(column, `${quote(id)} is too long; an id has ${MAX_ID_LENGTH} characters at most`);
}

export function readZone(row: Row, column: string, draft: Draft, standIn?: string): ZoneInput {
  const id = readId(row, column) ?? standIn ?? row.lacks(column, 'a zone');
  const zone = draft.zones.named(id);
  if (zone) return zone;
  throw row.refusal(column, `unknown zone ${quote(id)}; the zones are ${draft.zones.list()}`);
}

export function readMtu(row: Row): Mtu | undefined {
  const minutes = row.decimal('mtuMinutes');
  const mtu = MTUS.find((known) => known === minutes);
  if (mtu || minutes === undefined) return mtu;
  throw row.refusal('mtuMinutes', `${minutes} is not allowed; expected 15, 30 or 60`);
}

export function readPeriod(row: Row, mtu: Mtu, draft: Draft): number | undefined {
  const period = row.decimal('period');
  const last = periodCount(draft.day, mtu);
  if (period === undefined || (Number.isInteger(period) && period >= 1 && period <= last)) return period;
  const remedy =
    period > last + 2 && mtu > 15 ? '; for shorter periods give --mtu, or mtuMinutes in a zones table' : '';
  const allowed = `${draft.session.deliveryDay} has the periods 1 to ${last}, of ${mtu} minutes`;
  throw row.refusal('period', `period ${period} does not exist; ${allowed}${remedy}`);
}

export function readQuantity(row: Row, column: string): number {
  const mw = row.decimal(column) ?? row.lacks(column, 'MW');
  if (mw >= 0 && mw <= MAX_QUANTITY_MW) return mw;
  throw row.refusal(column, `${mw} is out of range; expected 0 to ${MAX_QUANTITY_MW} MW, whichever the side`);
}

/** What a row of orders and a row of curves have in common. */
export interface Bid {
  book: Book;
  side: Side;
  /** Left out where it is the zone's. */
  mtuMinutes: Mtu | undefined;
  period: number | undefined;
  price: number;
}

export function readBid(row: Row, draft: Draft): Bid {
  const zone = readZone(row, 'zone', draft, draft.options.zone);
  if (zone.virtual) throw row.refusal('zone', `zone ${quote(zone.id)} is virtual, and takes no orders`);
  const side = row.choice('side', SIDES) ?? row.lacks('side', 'buy or sell');
  const mtu = readMtu(row) ?? zone.mtuMinutes;
  if (mtu < zone.mtuMinutes) {
    const cause = `${mtu} minutes is finer than the ${zone.mtuMinutes} of zone ${quote(zone.id)}`;
    throw row.refusal('mtuMinutes', `${cause}; give --mtu ${mtu}, or the zone's mtuMinutes in a zones table`);
  }
  const period = readPeriod(row, mtu, draft);
  const price = row.decimal('price') ?? row.lacks('price', 'EUR/MWh');
  const fault = priceFault(zone, price);
  if (fault) throw row.refusal('price', fault);
  const nemo = readId(row, 'nemo') ?? draft.options.nemo ?? DEFAULT_NEMO;
  const { only } = draft.books;
  if (only && (only.zone !== zone.id || only.nemo !== nemo)) {
    const cause = `the row is of ${quote(nemo)} in ${quote(zone.id)}, but the book of ${quote(only.nemo)} in ${quote(only.zone)}`;
    throw row.refusal(only.zone === zone.id ? 'nemo' : 'zone', `${cause}; send each hub's rows to its own address`);
  }
  const book = draft.books.of(zone.id, nemo);
  return { book, side, mtuMinutes: mtu === zone.mtuMinutes ? undefined : mtu, period, price };
}

export function readNationalPrice(row: Row, { book, side }: Bid, draft: Draft): string | undefined {
  const id = readId(row, 'nationalPrice');
  if (id === undefined) return id;
  if (side === 'sell') throw row.refusal('nationalPrice', 'the row sells; only a buyer may name a national price');
  const covering = draft.session.nationalPrices?.filter(({ zones }) => zones.includes(book.zone)) ?? [];
  if (covering.some((own) => own.id === id)) return id;
  const known =
    covering.length > 0 ? `it has ${quoteSome(covering.map((own) => own.id))}` : 'the session gives it none';
  throw row.refusal('nationalPrice', `${quote(id)} is no national price of zone ${quote(book.zone)}; ${known}`);
}

export function readModifiedAt(row: Row): string | undefined {
  const text = row.text('modifiedAt');
  const fault = timeFault(text);
  if (fault) throw row.refusal('modifiedAt', fault);
  return text;
}
