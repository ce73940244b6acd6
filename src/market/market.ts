// A valid session in canonical form: defaults filled in, series expanded, every list sorted by id,
// and zones and lines named by their index. Periods count from 0 here; the contract counts from 1.

import type { Day } from './calendar.js';
import type { Network } from './network/rules.js';
import type { Orders } from './products/products.js';
import type { Zone } from './zone.js';

export type { LineSet } from './network/line-sets.js';
export type { Line } from './network/lines.js';
export type { Allocation } from './network/long-term.js';
export type { NationalPrice } from './network/national-prices.js';
export type { Constraint, Region } from './network/regions.js';
export type { ZoneGroup } from './network/zone-groups.js';
export type { Block } from './products/blocks.js';
export type { ComplexOrder } from './products/complex.js';
export type { Curve } from './products/curves.js';
export type { FlexibleOrder } from './products/flexible.js';
export type { Envelope, Mtu, Offer, Order, Side } from './terms.js';
export type { DailyRamp, PositionLimits } from './zone.js';
export type { Zone };

export interface Market extends Day, Network {
  deliveryDay: string;
  timeZone: string;
  zones: Zone[];
  /** Sorted by zone id, then NEMO. */
  books: Book[];
  options: Options;
}

export interface Options {
  timeLimitSeconds: number;
  extensionSeconds: number;
  gapEur: number;
  /** Absent unless it is set. */
  rampSlack?: boolean;
}

export interface Book extends Orders {
  nemo: string;
  zone: number;
  /** The first of the zone's areas unless the book names another; absent in a zone that declares none. */
  schedulingArea: string | undefined;
  /** The orders of a decoupled book, whose own lists are empty. */
  leftOut?: Orders;
}
