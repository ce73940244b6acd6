// Checks the headers that a user gives for our columns. A misspelt one would leave a default in force.
import { quote, quoteSome } from '../../market/pointer.js';
import type { ImportOptions } from '../options.js';
import { refusal } from '../refusal.js';
import { keyOf } from './header.js';
import { OURS } from './layouts.js';
import type { Table } from './table.js';

const NAMES = [...new Set(OURS.flatMap(({ required, optional }) => [...required, ...optional]))];

export function checkColumnNames({ columns = {} }: ImportOptions): void {
  const unknown = Object.keys(columns).find((name) => !NAMES.map(keyOf).includes(keyOf(name)));
  if (unknown === undefined) return;
  throw refusal('--column', `no table has a column ${quote(unknown)}; ours are ${quoteSome(NAMES, NAMES.length)}`);
}

export function checkColumnsUsed(tables: Table[], { columns = {} }: ImportOptions): void {
  const used = tables.flatMap(({ header }) =>
    [...header.columns].map(([name, index]) => `${keyOf(name)}=${keyOf(header.titles[index])}`),
  );
  for (const [name, title] of Object.entries(columns)) {
    if (used.includes(`${keyOf(name)}=${keyOf(title)}`)) continue;
    throw refusal('--column', `no table that takes ${quote(name)} has the header ${quote(title)}`);
  }
}
