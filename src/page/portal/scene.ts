// What the panels of one result share.
import type { PriceExplanation } from '#dist/reports/explain/explanation.js';
import type { Portal, PortalBorder, PortalZone } from '#dist/reports/portal/schema.js';
import type { Curves } from '#dist/reports/portal/window.js';
import { priceScale, type Scale } from '../colours.js';
import { Cursor } from '../cursor.js';
import { Day, valueAt } from '../day.js';
import { Signal } from '../signal.js';

/** A price or a flow that the viewer asks about. */
export type Subject = { zone: PortalZone; border?: undefined } | { zone?: undefined; border: PortalBorder };

export type Account = Pick<PriceExplanation, 'summary' | 'steps'>;

/** Where the rest of a result comes from: the service, or the file itself. Periods count from 1 in their own MTU. */
export interface Source {
  explain: (subject: Subject, period: number) => Promise<Account>;
  curves: (zone: PortalZone, period: number) => Promise<Curves>;
  download: (report: string, format: string) => Promise<Blob>;
  /** How long the slider must rest before a question is sent. */
  patienceMs: number;
}

export interface Scene {
  portal: Portal;
  source: Source;
  day: Day;
  /** The colours of prices. */
  scale: Scale;
  cursor: Cursor;
  /** Set to a new object at each request, so that asking again reopens the answer. */
  subject: Signal<Subject>;
  removed: AbortSignal;
}

/** Carried from one day to the next, so that days can be compared. */
const last: { minute: number | null; zone?: string; border?: string } = { minute: null };

export function sceneOf(portal: Portal, source: Source, removed: AbortSignal): Scene {
  const day = new Day(portal);
  const cursor = new Cursor(last.minute === null ? null : day.snap(last.minute));
  const subject = new Signal(firstSubject(portal));
  cursor.held.watch((minute) => Object.assign(last, { minute }));
  subject.watch(({ zone, border }) => Object.assign(last, { zone: zone?.id, border: border?.id }));
  const scale = priceScale(
    realZones(portal)
      .flatMap((zone) => tradedPrices(portal, zone))
      .filter(Number.isFinite),
  );
  return { portal, source, day, scale, cursor, subject, removed };
}

/** The zones that take orders, or all if none does. */
export function realZones({ zones }: Portal): PortalZone[] {
  const real = zones.filter(({ virtual }) => !virtual);
  return real.length > 0 ? real : zones;
}

/** −∞ where no order bears on the price. It is then the middle of the limits, which would dwarf all real ones. */
export function tradedPrices({ warnings }: Portal, { id, price }: PortalZone): number[] {
  const empty = warnings.find((warning) => warning.code === 'no-orders' && warning.id === id)?.periods ?? [];
  return price.map((value, t) => (empty.includes(t + 1) ? -Infinity : value));
}

export function isSame(a: Subject, b: Subject): boolean {
  return a.zone === b.zone && a.border === b.border;
}

export function ask({ cursor, subject }: Scene, about: Subject, minute: number | null): void {
  cursor.held.set(minute);
  subject.set({ ...about });
}

function firstSubject(portal: Portal): Subject {
  const border = portal.borders.find(({ id }) => id === last.border);
  if (border) return { border };
  const boughtMw = ({ matchedBuy, mtuMinutes }: PortalZone): number => valueAt(matchedBuy, mtuMinutes, null);
  const largest = realZones(portal).reduce((best, zone) => (boughtMw(zone) > boughtMw(best) ? zone : best));
  return { zone: portal.zones.find(({ id }) => id === last.zone) ?? largest };
}
