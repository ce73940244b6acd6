// Our own four tables.
import { quoteSome } from '../../market/pointer.js';
import type { Draft } from '../draft/draft.js';
import type { Source } from '../source.js';
import { addCurves } from './curves.js';
import type { TableKind } from './layouts.js';
import { addLines } from './lines.js';
import { addOrders } from './orders.js';
import type { Table } from './table.js';
import { addZones } from './zones.js';

const READERS: Partial<Record<TableKind, [Source['stage'], (table: Table, draft: Draft) => string]>> = {
  zones: ['zones', addZones],
  orders: ['orders', addOrders],
  curves: ['orders', addCurves],
  lines: ['lines', addLines],
};

export function tableSources(tables: Table[]): Source[] {
  return tables.flatMap((table) => {
    const [stage, add] = READERS[table.kind] ?? [];
    if (!stage || !add) return [];
    const addTo = (draft: Draft): string => {
      const ignored = table.ignoredTitles();
      const read = add(table, draft) + (table.dialect().length > 0 ? ` (${table.dialect().join(', ')})` : '');
      if (ignored.length === 0) return read;
      return `${read}; ignored the column${ignored.length === 1 ? '' : 's'} ${quoteSome(ignored, 50)}`;
    };
    return [{ name: table.name, what: `a table of ${table.kind}`, stage, addTo }];
  });
}
