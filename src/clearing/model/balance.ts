// For each zone and period:  hours × (sales − purchases − exports + imports received) = 0.
// With the hours in the row, its dual is the price in EUR/MWh, and a coarser column sees the mean price.
import { hoursOf, periodCount } from '../../market/calendar.js';
import type { Mtu } from '../../market/market.js';
import type { Entry } from '../../solver/program.js';
import { type AuctionModel, type Draft, scaled } from './model.js';

/** The balance rows of a zone under one period of `mtu`, or the one that holds it. */
export function rowsUnder(model: AuctionModel, zone: number, mtu: Mtu, period: number): number[] {
  const count = mtu / model.market.zones[zone].mtu;
  const first = model.firstBalanceRow[zone] + Math.floor(period * count);
  const rows: number[] = [];
  for (let k = 0; k < count; k++) rows.push(first + k);
  return rows;
}

export function meanOver(rows: readonly number[], byRow: ArrayLike<number>): number {
  let sum = 0;
  for (const row of rows) sum += byRow[row];
  return sum / rows.length;
}

/** Makes a unit of `column` put `mw` into the given rows. */
export function inject(entries: Entry[][], rows: readonly number[], column: number, mw: number): void {
  for (const row of rows) entries[row].push([column, mw]);
}

/** Exports less imports received, which is the zone's net position. */
export function netPositionEntries(model: AuctionModel, zone: number, period: number): Entry[] {
  return scaled(model.networkEntries[model.firstBalanceRow[zone] + period], -1);
}

export function netPositionMw(model: AuctionModel, zone: number, period: number, values: Float64Array): number {
  let sum = 0;
  for (const [column, mw] of netPositionEntries(model, zone, period)) sum += mw * values[column];
  return sum;
}

/** A column's entries in the balance rows: the MWh that a unit of it sells in each. */
export function energyEntries(model: AuctionModel, column: number): [row: number, mwh: number][] {
  const { starts, rows, values } = model.program.columns();
  const entries: [number, number][] = [];
  for (let k = starts[column]; k < starts[column + 1] && rows[k] < model.balanceRowCount; k++) {
    entries.push([rows[k], values[k]]);
  }
  return entries;
}

export function addBalanceRows(draft: Draft): void {
  draft.market.zones.forEach(({ id, mtu }, zone: number): void => {
    for (let period = 0; period < periodCount(draft.market, mtu); period++) {
      const row = draft.firstBalanceRow[zone] + period;
      const entries = draft.orderEntries[row].concat(draft.networkEntries[row]);
      const slack = draft.program.addRow(scaled(entries, hoursOf(mtu)), 0, 0);
      const describe = (): string => 'its orders cannot balance what the network forces on it';
      draft.labels.set(slack, { kind: 'zone', id, period: period + 1, describe });
    }
  });
}

/** The period of a coarser MTU that holds a finer one. */
export function coarsePeriod(period: number, fine: Mtu, coarse: Mtu): number {
  return Math.floor((period * fine) / coarse);
}
