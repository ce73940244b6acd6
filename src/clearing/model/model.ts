// The welfare problem as a convex program (it minimises −welfare, in EUR), and where each rule sits in it.
import type { OrderRef } from '../../market/audit.js';
import type { Conflict } from '../../market/errors.js';
import type {
  ComplexOrder,
  Curve,
  Envelope,
  Market,
  Mtu,
  NationalPrice,
  Order,
  Side,
  Zone,
} from '../../market/market.js';
import type { Bound, Entry, Program } from '../../solver/program.js';

/** +1 for sales, −1 for purchases. */
export function signOf(side: Side): 1 | -1 {
  return side === 'sell' ? 1 : -1;
}

/** All the curves of one zone, MTU and period as one column, its net supply in MW. Coarser ones keep their sides apart. */
export interface CurveNode {
  zone: number;
  mtu: Mtu;
  period: number;
  column: number;
  /** Each with the first of its segments that is merged here; any before it are price-taking. */
  members: { curve: Curve; firstSegment: number }[];
  coarseSide: Side | undefined;
}

/** The price-taking volume of one zone, period and side; its column is the MW served. */
export interface PriceTaker {
  zone: number;
  period: number;
  side: Side;
  column: number;
  volumeMw: number;
  /** What local matching, or the zone's being `local`, reserves for it. */
  reservedMw: number;
  curves: Curve[];
  /** In a `local` zone: the slack of sign × net position, which may not be negative while it is curtailed. */
  exportSlack: number | undefined;
}

/** The bids at one national price in one zone and hour. */
export interface NationalDemand {
  zone: number;
  row: number;
  /** The MW served. Once settled its lower bound is that, and its upper one what the merit order calls for. */
  column: number;
  /** Shut except in trials: demand that outbids every order, and a way out for energy that nobody else takes. */
  firm: number;
  spill: number;
}

/** Bids of one price and merit order, which are served pro rata. Its lists go by the hour's `demands`. */
export interface Rank {
  price: number;
  /** Its place in the merit order. */
  startMw: number;
  endMw: number;
  /** What earlier ranks bid for, and what it does. */
  beforeMw: number[];
  mw: number[];
  bids: Curve[][];
}

/** An hour in which a national price has bids. */
export interface NationalHour {
  national: NationalPrice;
  period: number;
  demands: NationalDemand[];
  /** In order of service. */
  ranks: Rank[];
  totalMw: number;
}

export const OFF = 0;
export const ON = 1;
export const UNDECIDED = -1;

/** A choice between branches, each a set of bounds. No two decisions bound the same column. */
export interface Decision {
  kind: 'order' | 'stable-flow' | 'direction';
  branches: Bound[][];
}

/** A branch, or UNDECIDED, for each decision. Order decisions come first, one for each unit. */
export type Selection = Int8Array;

/** What is switched on or off as one: a block, a loop, a flexible order in one period, or a complex order. */
export interface Unit {
  /** Its ratio, from 0 to 1. */
  column: number;
  minRatio: number;
  refs: OrderRef[];
  /** The orders that `refs` name. */
  orders: Order[];
  /** Where its order has a unit for each of several periods. */
  period?: number;
  complex?: ComplexColumns;
  /** Indices of units. */
  parents: number[];
  children: number[];
}

export interface ComplexColumns {
  order: ComplexOrder;
  zone: number;
  /** The MW above `minQuantity` while on. */
  steps: { period: number; column: number }[];
  /** The scheduled-stop steps while off. */
  stops: { period: number; column: number }[];
}

/** One period of a line: a signed flow in `forward`, or, with losses or a tariff, a column for each direction. */
export interface LineColumns {
  forward: number;
  backward: number | undefined;
}

/** One period of a flow-based region. */
export interface RegionPeriod {
  /** One for each of the region's zones. A coarser zone has the same one in each of its sub-periods. */
  positions: number[];
  /** Where a zone has one, the row whose dual is what energy in it is worth to the region in this period. */
  priceRows: (number | undefined)[];
  /** With long-term allocations: the column of α, and one for the flow on each of them. */
  longTerm?: { alpha: number; flows: number[] };
  /** One for each border; empty in plain mode. */
  exchanges: LineColumns[];
  constraints: { index: number; slack: number; noReliefSlack: number | undefined }[];
}

/** Names a column's bounds in a diagnosis. */
export interface Label extends Omit<Conflict, 'detail'> {
  describe(side: 'lower' | 'upper'): string;
}

/** A unit of a period's flow or net position stands in the row of `slack` with this sign. */
export interface Charge {
  period: number;
  slack: number;
  sign: number;
}

export interface ModelledMarket extends Market {
  /** Under ramp slack, the total MW by which ramps may be widened: Infinity for any, and none by default. */
  rampSlackMw?: number;
  /** Bounds on orders' columns, which keep volume that would lose money out of every selection. */
  withheld?: Bound[];
  /** The units that must be off, since that total would otherwise count on them although they lose money. */
  banned?: number[];
}

export interface AuctionModel {
  market: ModelledMarket;
  program: Program;
  /** Welfare = offsetEur − the program's objective. */
  offsetEur: number;
  /** A flow that no solution needs. It stands in for a missing or higher limit, and never counts as binding. */
  reachMw: number;
  /** The balance rows come first: zone z's, by period, start at firstBalanceRow[z]. Their duals are the prices. */
  firstBalanceRow: number[];
  balanceRowCount: number;
  /** By balance row: MW into the zone from the network. */
  networkEntries: Entry[][];
  /** Whether price-taking volume has first call on its own zone's curves (see `products/curves.ts`). */
  reserves: boolean;
  /** The orders' columns come first. */
  orderColumnCount: number;
  nodes: CurveNode[];
  takers: PriceTaker[];
  national: NationalHour[];
  units: Unit[];
  /** Units whose ratios sum to at most 1. */
  exclusive: number[][];
  /** Identical orders in order of their time and hash, each as its units. */
  twins: number[][][];
  decisions: Decision[];
  lines: LineColumns[][];
  regions: RegionPeriod[][];
  /** The rows of each line set's and net position's limits, whose duals add up to its shadow price. */
  allocations: Map<Envelope, Charge[]>;
  /** The columns by which ramps are widened. */
  widenings: number[];
  labels: Map<number, Label>;
}

/** The model while it is built. */
export interface Draft extends AuctionModel {
  /** By balance row: MW into the zone from orders. */
  orderEntries: Entry[][];
  /** Rows to add once the balance rows are in place. */
  later: (() => void)[];
}

/** The columns of all orders but curves. */
export function columnsBesideCurves({ orderColumnCount, nodes, takers, national }: AuctionModel): number[] {
  const ofCurves = new Set([
    ...[...nodes, ...takers].map(({ column }) => column),
    ...national.flatMap(({ demands }) => demands.flatMap(({ column, firm, spill }) => [column, firm, spill])),
  ]);
  return [...Array(orderColumnCount).keys()].filter((column) => !ofCurves.has(column));
}

export function flowEntries({ forward, backward }: LineColumns, sign: number = 1): Entry[] {
  const entries: Entry[] = [[forward, sign]];
  if (backward !== undefined) entries.push([backward, -sign]);
  return entries;
}

export function flowOf({ forward, backward }: LineColumns, values: Float64Array): number {
  return values[forward] - (backward === undefined ? 0 : values[backward]);
}

export function setFlow({ forward, backward }: LineColumns, values: Float64Array, mw: number): void {
  if (backward === undefined || mw >= 0) values[forward] = mw;
  else values[backward] = -mw;
}

export function scaled(entries: readonly Entry[], factor: number): Entry[] {
  return entries.map(([column, value]: Entry): Entry => [column, value * factor]);
}

/** The price at which a side takes any price. */
export function limitOf(zone: Zone, side: Side): number {
  return side === 'buy' ? zone.maxPrice : zone.minPrice;
}
