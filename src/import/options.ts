// What an import is given, and what it gives back.
import type { Mtu } from '../market/market.js';
import type { Session } from '../market/session.js';

export interface InputFile {
  /** For messages. A file is known by its content; only OMIE's bid files keep their day in the name. */
  name: string;
  bytes: Uint8Array;
}

export type DecimalMark = '.' | ',';

export interface ImportOptions {
  /** YYYY-MM-DD, where no file gives the day. */
  day?: string;
  timeZone?: string;
  /** Of the zones for which no file gives one. */
  mtuMinutes?: Mtu;
  /** Stands in for a table's `zone` column. */
  zone?: string;
  /** Stands in for a table's `nemo` column. */
  nemo?: string;
  /** Our name of a column → its header in the tables. */
  columns?: Record<string, string>;
  /** For a table whose own numbers leave it open. */
  decimalMark?: DecimalMark;
  /** The most that all files together may inflate to. */
  maxBytes?: number;
  /** The most rows that a CSV file or a workbook may have, the empty ones too. */
  maxRows?: number;
  /** Refuses anything but one CSV file or workbook before it is parsed, since only those are held to `maxRows`. */
  oneTableFile?: boolean;
  /** Told of each order that an orders table starts. It may throw a `Fatal`. */
  onOrder?: (list: 'curves' | 'blocks' | 'flexibleOrders') => void;
  /** Likewise, of how many parents each block has. */
  onLinks?: (count: number) => void;
}

export interface Imported {
  /** Valid. */
  session: Session;
  /** What was read, ignored and assumed: a line each. */
  notes: string[];
}
