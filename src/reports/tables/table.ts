// A report is a flat table, so that JSON, CSV and the OpenAPI schema all come from one definition.
import type { Static, TObject, TProperties, TSchema } from 'typebox';
import { closed } from '../../market/session.js';
import Type from '../../market/type.js';
import type { Outcome } from '../outcome.js';
import type { Filter, Selection } from '../selection.js';

export type Cell = string | number | null | string[];
export type Row = Record<string, Cell>;

export interface Scope {
  outcome: Outcome;
  selection: Selection;
  /** One of the table's `levels`, if it has any. */
  level: string | undefined;
  multilateral: boolean;
}

export interface Table {
  summary: string;
  row: TObject;
  filters: Filter[];
  /** The first is the default. */
  levels?: string[];
  hasMultilateral?: true;
  rows: (scope: Scope) => Row[];
}

export function defineTable<P extends TProperties>(
  about: Omit<Table, 'row' | 'rows'>,
  columns: P,
  rows: (scope: Scope) => (Static<TObject<P>> & Row)[],
): Table {
  return { ...about, row: closed(columns), rows };
}

export function orNull<T extends TSchema>(type: T): Type.TUnion<[T, Type.TNull]> {
  return Type.Union([type, Type.Null()]);
}

export const Name = Type.String();
export const OptionalName = orNull(Name);
export const Mw = Type.Number({ description: 'MW' });
export const Mwh = Type.Number({ description: 'MWh' });
export const Price = Type.Number({ description: 'EUR/MWh' });
export const Eur = Type.Number({ description: 'EUR' });
