// OMIE's capacidad_inter_pbc: for each of Spain's borders, its capacity either way and the use that was made of it.
import { isDate, periodCount } from '../../market/calendar.js';
import type { Mtu } from '../../market/market.js';
import { quote } from '../../market/pointer.js';
import type { ZoneInput } from '../../market/session.js';
import { overlapping, tidy } from '../../reports/numbers.js';
import type { Draft } from '../draft/draft.js';
import { defined, entryOf } from '../draft/records.js';
import { refusal } from '../refusal.js';
import type { Source } from '../source.js';
import { OMIE_COLUMNS } from '../tables/layouts.js';
import type { Row, Table } from '../tables/table.js';
import { gapsIn, periodList } from '../words.js';
import { OMIE, omieMtu } from './bids.js';

const PORTUGAL = 2;
const FRANCE = 3;

/** Seen from Spain, in which imports are negative. */
type Figures = Record<keyof typeof OMIE_COLUMNS, number>;
type Border = Map<number, Figures>;

export function capacitySource(table: Table): Source {
  const borders = new Map<number, Border>();
  let day: string | undefined;
  table.forEachRow((row) => {
    // The file ends with a row of separators, beside which a user may have written.
    if (table.header.layout.required.every((column) => row.cell(column) === undefined)) return;
    const ownDay = readDay(row);
    day ??= ownDay;
    if (ownDay !== day) throw row.refusal('Fecha', `the rows above are for ${day}; give the file of one day`);
    const border = entryOf(borders, row.decimal('Frontera') ?? row.lacks('Frontera', 'a border'), () => new Map());
    const column = table.has('Periodo') ? 'Periodo' : 'Hora';
    const period = readPeriod(row, column);
    if (border.has(period)) throw row.refusal(column, `this border has period ${period} already`);
    const figures = Object.entries(OMIE_COLUMNS).map(([key, title]) => [
      key,
      row.decimal(title) ?? row.lacks(title, 'MW'),
    ]);
    border.set(period, Object.fromEntries(figures));
  });
  const addTo = (draft: Draft): string => addBorders(borders, table.name, draft);
  return { name: table.name, what: "OMIE's capacities", stage: 'capacities', day, addTo };
}

function readDay(row: Row): string {
  const cell = row.cell('Fecha');
  const text = cell instanceof Date ? cell.toISOString().slice(0, 10) : String(cell ?? '');
  const [, date = '', month = '', year] = /^(\d\d?)[/.-](\d\d?)[/.-](\d{4})$/.exec(text) ?? [];
  const day = year ? `${year}-${month.padStart(2, '0')}-${date.padStart(2, '0')}` : text;
  if (isDate(day)) return day;
  throw row.refusal('Fecha', `${quote(text)} is no date; expected DD/MM/YYYY`);
}

/** A number, or a quarter of an hour as `H13Q2`. */
function readPeriod(row: Row, column: string): number {
  const [, hour, quarter] = /^H(\d+)Q([1-4])$/i.exec(row.text(column) ?? '') ?? [];
  const period = hour
    ? 4 * (Number(hour) - 1) + Number(quarter)
    : (row.decimal(column) ?? row.lacks(column, 'a period'));
  if (Number.isInteger(period) && period >= 1) return period;
  throw row.refusal(column, `no day has a period ${period}`);
}

function addBorders(borders: Map<number, Border>, name: string, draft: Draft): string {
  const mtu = omieMtu([...borders.values()].flatMap((border) => [...border.keys()]));
  const spain = draft.zones.published('ES', mtu);
  const wholeDay = (code: number): Figures[] => {
    const figures = Array.from({ length: periodCount(draft.day, mtu) }, (_, k) => borders.get(code)?.get(k + 1));
    const gaps = gapsIn(figures);
    if (gaps.length > 0) throw refusal(name, `border ${code} has no row for ${periodList(gaps)}`);
    return figures as Figures[];
  };
  const addLine = (neighbour: ZoneInput, figures: Figures[]): string => {
    for (const [from, to, sign, key] of [
      [spain, neighbour, 1, 'exportCapacity'],
      [neighbour, spain, -1, 'importCapacity'],
    ] as const) {
      const { link, direction } = draft.lines.between(from, to, name);
      const quarters = figures.flatMap((row, k) =>
        overlapping(mtu, k, 15).map((q) => [q, sign * row[key] + 0] as const),
      );
      link.giveQuarters(direction, new Map(quarters), name);
    }
    return `the line to ${neighbour.id}`;
  };

  const read = [addLine(draft.zones.published('PT', mtu), wholeDay(PORTUGAL))];
  const france = draft.zones.find('FR');
  if (borders.has(FRANCE)) {
    const hasBids = france !== undefined && draft.books.hasAny(france.id);
    read.push(hasBids ? addLine(france, wholeDay(FRANCE)) : fixExchange(wholeDay(FRANCE), mtu, spain, draft));
  }
  const others = [...borders.keys()].filter((code) => code !== PORTUGAL && code !== FRANCE);
  return `${read.join(', and ')}${others.length > 0 ? `; ignored the borders ${others.join(' and ')}` : ''}`;
}

/** Without French bids no French price can be found, so the exchange is an order in Spain that takes any price. */
function fixExchange(figures: Figures[], mtu: Mtu, spain: ZoneInput, draft: Draft): string {
  const book = draft.books.of(spain.id, OMIE);
  for (const [index, { importUse, exportUse }] of figures.entries()) {
    const exportMw = tidy(importUse + exportUse);
    if (exportMw === 0) continue;
    const [side, price] = exportMw > 0 ? (['buy', spain.maxPrice] as const) : (['sell', spain.minPrice] as const);
    const timing = { period: index + 1, mtuMinutes: mtu === spain.mtuMinutes ? undefined : mtu };
    const steps = [[price, Math.abs(exportMw)]];
    book.add(
      'curves',
      defined({
        id: book.ids.free(`France-${index + 1}`),
        side,
        participant: 'France',
        ...timing,
        meritOrder: 0,
        steps,
      }),
    );
  }
  return 'the exchange with France, fixed as published by the orders "France-N" in Spain, since no file has French bids';
}
