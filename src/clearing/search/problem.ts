// The model as subsolvers see it: numbers only, so that it can be sent to another thread.

import { hoursOf, periodCount } from '../../market/calendar.js';
import { type Program, revived } from '../../solver/program.js';
import type { Context } from '../../threads/procedure.js';
import { energyEntries } from '../model/balance.js';
import {
  type AuctionModel,
  type ComplexColumns,
  columnsBesideCurves,
  type Decision,
  signOf,
  type Unit,
} from '../model/model.js';
import { addTo } from '../model/ranking.js';
import { askedEur, columnsOf, energyMwh } from '../pricing/surplus.js';

/** One balance row. */
export interface ZonePeriod {
  /** Of the day, from 0. */
  hour: number;
  hours: number;
  minPrice: number;
  maxPrice: number;
  /** The column of its curves at the zone's own MTU. */
  curve: number | undefined;
  takers: { column: number; sign: 1 | -1 }[];
}

/** A complex order's steps in one period. */
export interface Schedule {
  rows: number[];
  /** What a MW of it sells in each of its rows. */
  mwh: number;
  /** In order of acceptance. */
  columns: number[];
}

/** A unit of the model: what is switched on or off as one. */
export interface Terms extends Pick<Unit, 'column' | 'minRatio' | 'parents' | 'children'> {
  /** What a ratio of 1 sells in each of these rows, and must earn there, apart from its schedules. */
  rows: number[];
  mwh: number[];
  askedEur: number;
  /** `rows`, and then any others of its schedules. */
  tradingRows: number[];
  /** The most that it can buy and sell. */
  energyMwh: number;
  /** The exclusive groups that it is in. */
  groups: number[];
  /** Open while it is on, and while it is off. */
  schedules: Schedule[];
  stops: Schedule[];
  /** Present on a classic complex order. */
  variableTerm: number | undefined;
  /** The lesser of a complex order's gradients, and the rows of its zone's day. */
  gradient: { mw: number; firstRow: number; periods: number } | undefined;
}

export interface Problem {
  program: Program;
  offsetEur: number;
  reachMw: number;
  zonePeriods: ZonePeriod[];
  units: Terms[];
  exclusive: number[][];
  twins: number[][][];
  decisions: Decision[];
  /** The columns of all orders but curves. */
  besideCurves: number[];
  /** Each set of linked units, children before parents. A unit without links is a family of one. */
  families: number[][];
  familyOf: Int32Array;
}

export const PROBLEM_KEY = 'problem';

export function problemOf(model: AuctionModel): Problem {
  const { program, offsetEur, reachMw, exclusive, twins, decisions } = model;
  const units = model.units.map((unit) => termsOf(model, unit));
  exclusive.forEach((group, index) => {
    for (const unit of group) units[unit].groups.push(index);
  });
  const zonePeriods = zonePeriodsOf(model);
  return {
    program,
    offsetEur,
    reachMw,
    zonePeriods,
    besideCurves: columnsBesideCurves(model),
    units,
    exclusive,
    twins,
    decisions,
    ...familiesOf(units),
  };
}

/** The problem that was shared with this thread. */
export function sharedProblem({ store }: Context): Problem {
  const problem = store.get(PROBLEM_KEY) as Problem;
  return Object.assign(problem, { program: revived(problem.program) });
}

function zonePeriodsOf({ market, nodes, takers, firstBalanceRow }: AuctionModel): ZonePeriod[] {
  const all = market.zones.flatMap(({ mtu, minPrice, maxPrice }) =>
    Array.from({ length: periodCount(market, mtu) }, (_, period): ZonePeriod => {
      const hour = Math.floor((period * mtu) / 60);
      return { hour, hours: hoursOf(mtu), minPrice, maxPrice, curve: undefined, takers: [] };
    }),
  );
  for (const { zone, period, column, coarseSide } of nodes) {
    if (!coarseSide) all[firstBalanceRow[zone] + period].curve = column;
  }
  for (const { zone, period, column, side } of takers) {
    all[firstBalanceRow[zone] + period].takers.push({ column, sign: signOf(side) });
  }
  return all;
}

function termsOf(model: AuctionModel, unit: Unit): Terms {
  const { column, minRatio, parents, children, complex } = unit;
  const entries = energyEntries(model, column);
  const schedules = schedulesOf(model, complex?.steps ?? []);
  const rows = entries.map(([row]) => row);
  return {
    column,
    minRatio,
    parents,
    children,
    rows,
    mwh: entries.map(([, mwh]) => mwh),
    tradingRows: complex ? [...new Set([...rows, ...schedules.flatMap((own) => own.rows)])] : rows,
    energyMwh: columnsOf(unit).reduce((sum, own) => sum + model.program.upper[own] * energyMwh(model, own), 0),
    askedEur: askedEur(model, unit, column),
    groups: [],
    schedules,
    stops: schedulesOf(model, complex?.stops ?? []),
    variableTerm: complex?.order.variableTerm,
    gradient: complex && gradientOf(model, complex),
  };
}

function gradientOf({ market, firstBalanceRow }: AuctionModel, { order, zone }: ComplexColumns): Terms['gradient'] {
  const mw = Math.min(order.gradientUpMw, order.gradientDownMw);
  const periods = periodCount(market, market.zones[zone].mtu);
  return mw < Infinity ? { mw, firstRow: firstBalanceRow[zone], periods } : undefined;
}

function schedulesOf(model: AuctionModel, steps: ComplexColumns['steps']): Schedule[] {
  const byPeriod = new Map<number, number[]>();
  for (const { period, column } of steps) addTo(byPeriod, period, column);
  return [...byPeriod.values()].flatMap((columns): Schedule[] => {
    const entries = energyEntries(model, columns[0]);
    return entries.length === 0 ? [] : [{ rows: entries.map(([row]) => row), mwh: entries[0][1], columns }];
  });
}

function familiesOf(units: Terms[]): Pick<Problem, 'families' | 'familyOf'> {
  const families: number[][] = [];
  const familyOf = new Int32Array(units.length).fill(-1);
  for (const first of units.keys()) {
    if (familyOf[first] >= 0) continue;
    const members = new Set([first]);
    for (const unit of members) for (const own of [...units[unit].parents, ...units[unit].children]) members.add(own);
    const ordered = new Set([...members].filter((unit) => units[unit].children.length === 0));
    const waiting = new Map([...members].map((unit) => [unit, units[unit].children.length]));
    for (const child of ordered) {
      for (const parent of units[child].parents) {
        waiting.set(parent, (waiting.get(parent) ?? 0) - 1);
        if (waiting.get(parent) === 0) ordered.add(parent);
      }
    }
    // Links between loops can run in a circle, whose members come last.
    for (const unit of members) familyOf[unit] = families.length;
    families.push([...new Set([...ordered, ...members])]);
  }
  return { families, familyOf };
}

/** By column: the unit whose ratio or step it is, or −1. */
export function ownersOf({ program, units }: Problem): Int32Array {
  const owners = new Int32Array(program.columnCount).fill(-1);
  units.forEach(({ column, schedules, stops }, unit) => {
    owners[column] = unit;
    for (const { columns } of [...schedules, ...stops]) for (const own of columns) owners[own] = unit;
  });
  return owners;
}
