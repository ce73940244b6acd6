// A valid session in canonical form: defaults filled in, series expanded, every list sorted by id,
// and zones and lines named by their index. Periods count from 0 here; the contract counts from 1.

export type Side = 'buy' | 'sell';
export type Mtu = 15 | 30 | 60;

export interface Market {
  deliveryDay: string;
  timeZone: string;
  /** Local midnight, in milliseconds since the epoch. */
  dayStartMs: number;
  /** 1380, 1440 or 1500. */
  dayMinutes: number;
  zones: Zone[];
  lines: Line[];
  lineSets: LineSet[];
  regions: Region[];
  /** Sorted by zone id, then NEMO. */
  books: Book[];
  balancingAreas: ZoneGroup[];
  referenceRegions: ZoneGroup[];
  /** Sorted by `from`, then `to`: ids of scheduling areas. A zone that declares none is one area, under its own id. */
  areaBorders: { from: string; to: string; thermalCapacityMw: number }[];
  options: Options;
}

export interface Options {
  timeLimitSeconds: number;
  extensionSeconds: number;
  gapEur: number;
}

/** What limits a flow, a sum of flows or a net position; one entry a period, infinite where there is no limit. */
export interface Envelope {
  minMw: number[];
  maxMw: number[];
  /** Entry t limits the change of value + nomination from period t − 1 to period t. */
  rampUpMw: number[];
  rampDownMw: number[];
  /** Yesterday's last value + nomination. */
  previousMw: number | undefined;
  /** A line's own, the signed sum of its lines' for a set, and 0 for a net position. */
  nominationMw: number[];
  /** 0 where there is none. */
  minStableMw: number[];
}

export interface Zone {
  id: string;
  mtu: Mtu;
  minPrice: number;
  maxPrice: number;
  eic: string | undefined;
  country: string | undefined;
  virtual: boolean;
  priceTick: number;
  volumeTick: number;
  rounding: 'half-up' | 'half-even' | 'down';
  curtailment: 'share' | 'local';
  decoupled: boolean;
  /** Absent when the zone sets no limits or is decoupled. */
  netPosition: Envelope | undefined;
  schedulingAreas: { id: string; tso: string | undefined }[];
}

export interface Line {
  id: string;
  from: number;
  to: number;
  /** The coarser of its ends'. */
  mtu: Mtu;
  kind: 'ac' | 'dc';
  tsos: string[];
  loss: number;
  tariff: number[];
  /** Named as decoupled, or ending in a decoupled zone: min = max = 0, with no ramp or minimum stable flow. */
  decoupled: boolean;
  /** max = forward and min = −backward; min > max is a contradiction that the clearing reports. */
  envelope: Envelope;
  linearCost: number;
  quadraticCost: number;
}

/** A set whose lines are all decoupled is left out of the market. */
export interface LineSet {
  id: string;
  /** The finest of its lines'. */
  mtu: Mtu;
  members: { line: number; sign: 1 | -1 }[];
  envelope: Envelope;
}

export interface Region {
  id: string;
  /** The coarsest of its zones'. */
  mtu: Mtu;
  /** Ascending; decoupled members stay listed, and their position is 0. */
  zones: number[];
  /** from < to, sorted; none touches a decoupled zone; none is intuitive in plain mode. */
  borders: { from: number; to: number; intuitive: boolean }[];
  mode: 'plain' | 'intuitive' | 'bilaterally-intuitive';
  /** Sorted by id, then period. */
  constraints: Constraint[];
}

/** Σ ptdf × position + preloadMw ≤ ramMw. */
export interface Constraint {
  id: string;
  period: number;
  ramMw: number;
  /** Σ ptdf × preExisting under zero-balanced parameters, otherwise 0. */
  preloadMw: number;
  /** One factor for each entry of the region's `zones`. */
  ptdf: number[];
}

export interface ZoneGroup {
  id: string;
  zones: number[];
}

export interface Book {
  nemo: string;
  zone: number;
  /** The first of the zone's areas unless the book names another; absent in a zone that declares none. */
  schedulingArea: string | undefined;
  curves: Curve[];
  blocks: Block[];
  flexibleOrders: FlexibleOrder[];
  complexOrders: ComplexOrder[];
}

export interface Order {
  id: string;
  side: Side;
  participant: string | undefined;
  mtu: Mtu;
}

/**
 * Segment k offers quantityMw[k] > 0 at a price that runs from startPrice[k] to endPrice[k]; the two are equal on a
 * step. Segments stand in order of acceptance (prices rise for a seller, fall for a buyer); steps at one price are merged.
 */
export interface Curve extends Order {
  period: number;
  meritOrder: number | undefined;
  startPrice: number[];
  endPrice: number[];
  quantityMw: number[];
}

export interface Block extends Order {
  price: number;
  firstPeriod: number;
  quantitiesMw: number[];
  minRatio: number;
  /** Ascending indices into the book's blocks. Links, loops and groups never leave a book. */
  parents: number[];
  loop: string | undefined;
  exclusiveGroup: string | undefined;
}

export interface FlexibleOrder extends Order {
  price: number;
  quantityMw: number;
  /** Ascending. */
  periods: number[];
}

export interface ComplexOrder extends Order {
  /** Ascending; a period left out offers nothing. Steps stand in order of acceptance, merged, and none is empty. */
  periods: { period: number; minQuantityMw: number; steps: { price: number; quantityMw: number }[] }[];
  fixedTermEur: number;
  /** Present on a classic order, absent on a scalable one. */
  variableTerm: number | undefined;
  /** Infinite where there is none. */
  gradientUpMw: number;
  gradientDownMw: number;
  scheduledStopPeriods: number;
}
