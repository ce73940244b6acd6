// The zones table.
import { quote } from '../../market/pointer.js';
import type { Draft } from '../draft/draft.js';
import { defined } from '../draft/records.js';
import { count } from '../words.js';
import { readId, readMtu } from './cells.js';
import type { Table } from './table.js';

export function addZones(table: Table, draft: Draft): string {
  const firstRows = new Map<string, number>();
  const rows = table.forEachRow((row) => {
    const id = readId(row, 'zone') ?? row.lacks('zone', 'a zone');
    if (firstRows.has(id)) {
      const doubt = 'if this is no table of zones, name its columns with --column';
      throw row.refusal('zone', `zone ${quote(id)} is in row ${firstRows.get(id)} already; ${doubt}`);
    }
    firstRows.set(id, row.number);
    const [minPrice, maxPrice] = [row.decimal('minPrice'), row.decimal('maxPrice')];
    const given = defined({ mtuMinutes: readMtu(row), minPrice, maxPrice, eic: readId(row, 'eic') });
    const zone = draft.zones.declared(id) ?? draft.from(row.place, draft.zones.declare({ id, ...given }));
    for (const column of Object.keys(given) as (keyof typeof given)[]) {
      if ((zone[column] ?? given[column]) === given[column]) continue;
      throw row.refusal(column, `another file gives zone ${quote(id)} ${quote(zone[column])} here`);
    }
    Object.assign(zone, given);
    if (zone.minPrice >= zone.maxPrice) {
      throw row.refusal('minPrice', `${zone.minPrice} is not below the zone's maxPrice of ${zone.maxPrice}`);
    }
  });
  return count(rows, 'zone');
}
