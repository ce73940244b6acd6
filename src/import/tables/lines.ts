// The lines table: a row for each direction, for the whole day or for one period.
import { quote } from '../../market/pointer.js';
import type { Draft } from '../draft/draft.js';
import type { Direction, Link } from '../draft/lines.js';
import { entryOf } from '../draft/records.js';
import { Problems } from '../refusal.js';
import { count } from '../words.js';
import { readId, readPeriod, readZone } from './cells.js';
import type { Row, Table } from './table.js';

interface Given {
  row: Row;
  capacity: number;
  loss: number | undefined;
  tariff: number | undefined;
}

/** By period; 0 is the row for every period that has none of its own. */
type Rows = Map<number, Given>;

export function addLines(table: Table, draft: Draft): string {
  const links = new Map<Link, Record<Direction, Rows>>();
  table.forEachRow((row) => {
    const [from, to] = [readZone(row, 'from', draft), readZone(row, 'to', draft)];
    if (from === to) throw row.refusal('to', `both ends are ${quote(to.id)}; a line joins two different zones`);
    const { link, direction } = draft.lines.between(from, to, row.place, readId(row, 'id'));
    const rows = entryOf(links, link, () => ({ forward: new Map(), backward: new Map() }))[direction];
    const period = readPeriod(row, link.mtu, draft) ?? 0;
    const earlier = rows.get(period)?.row.number;
    if (earlier !== undefined) {
      const cause = `row ${earlier} gives this direction ${period === 0 ? 'for the day' : `in period ${period}`} already`;
      throw row.refusal('capacity', `${cause}; give parallel lines an id each`);
    }
    const capacity = row.decimal('capacity') ?? row.lacks('capacity', 'MW');
    rows.set(period, { row, capacity, loss: row.fraction('loss'), tariff: row.decimal('tariff') });
  });
  const problems = new Problems();
  for (const [link, directions] of links) {
    for (const direction of ['forward', 'backward'] as const) {
      problems.attempt(table.name, () => give(link, direction, directions[direction]));
    }
  }
  problems.throwIfAny();
  return count(links.size, 'line');
}

function give(link: Link, direction: Direction, rows: Rows): void {
  const allDay = rows.get(0);
  for (let period = 1; period <= link.periods; period++) {
    const given = rows.get(period) ?? allDay;
    if (!given) continue;
    const { row, capacity, loss = allDay?.loss, tariff = allDay?.tariff } = given;
    link.give(direction, period, capacity, row.placeOf('capacity'));
    if (tariff !== undefined) link.give('tariff', period, tariff, row.placeOf('tariff'));
    if (loss !== undefined) link.giveLoss(direction, period, loss, row.placeOf('loss'));
  }
}
