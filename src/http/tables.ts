// A body that is an orders table: its media types, its query, and the notice of what in it was ignored.
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Static } from 'typebox';
import { DECIMAL_MARKS, readColumns } from '../import/flags.js';
import { InputError } from '../market/errors.js';
import Type from '../market/type.js';
import type { TableReading } from '../service/intake/table.js';
import { mediaTypeOf } from './input.js';

/** The second last is what Windows calls a CSV file. */
export const TABLE_TYPES = [
  'text/csv',
  'text/tab-separated-values',
  'application/vnd.ms-excel',
  'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
];

const MAX_IGNORED = { names: 20, characters: 60 };

export const TableQuery = Type.Object({
  column: Type.Optional(Type.Array(Type.String(), { description: "NAME=HEADER: a table's header for our column" })),
  decimal: Type.Optional(Type.Enum(['point', 'comma'], { description: "Where a table's numbers leave it open" })),
});

/** Undefined unless the body is sent as a table. */
export function tableReading(request: FastifyRequest, query: Static<typeof TableQuery>): TableReading | undefined {
  const { column, decimal } = query;
  if (TABLE_TYPES.includes(mediaTypeOf(request) ?? '')) {
    return { columns: readColumns('?column=', column), decimalMark: decimal && DECIMAL_MARKS[decimal] };
  }
  if (!column && !decimal) return undefined;
  const detail = `in the query: this is for a table; send one with Content-Type: ${TABLE_TYPES[0]}`;
  throw new InputError([{ pointer: column ? '/column' : '/decimal', detail }]);
}

/** The names are the sender's text, so each is percent-encoded. */
export function tellIgnored(reply: FastifyReply, ignored: string[] = []): void {
  const names = ignored.slice(0, MAX_IGNORED.names).map((name) => Buffer.from(name.slice(0, MAX_IGNORED.characters)));
  if (names.length > 0)
    reply.header('dayahead-ignored', names.map((name) => encodeURIComponent(name.toString())).join(', '));
}
