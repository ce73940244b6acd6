// The options that a command line and a query both give as text.
import { quote } from '../market/pointer.js';
import type { DecimalMark } from './options.js';
import { refusal } from './refusal.js';

export const DECIMAL_MARKS = { point: '.', comma: ',' } satisfies Record<string, DecimalMark>;

/** From texts of the form NAME=HEADER. `flag` is what they were given as. */
export function readColumns(flag: string, texts: string[] | undefined): Record<string, string> | undefined {
  const columns = new Map<string, string>();
  for (const text of texts ?? []) {
    const [, name, header] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
    if (!name) throw refusal(flag, `${quote(text)} is not allowed; expected NAME=HEADER, such as price=Preis`);
    if (columns.has(name)) throw refusal(flag, `${quote(name)} is given two headers; give the tables the same one`);
    columns.set(name, header);
  }
  return texts && Object.fromEntries(columns);
}
