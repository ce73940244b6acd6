// Every price of the day: a row for each period, and a column for each zone.
import type { PortalZone } from '#dist/reports/portal/schema.js';
import { valueAt } from '../day.js';
import { type Child, el, name, note, panel } from '../dom.js';
import { fixed } from '../format.js';
import { inSight } from '../in-sight.js';
import { rove } from './roving.js';
import { ask, realZones, type Scene } from './scene.js';

/** A zone, or a price index, which has no explanation. */
interface Column extends Pick<PortalZone, 'id' | 'price' | 'mtuMinutes'> {
  zone?: PortalZone;
  remark: string;
}

const SUMMARIES: [label: string, of: (column: Column) => number | undefined][] = [
  ['Base', ({ zone, price }) => zone?.base ?? valueAt(price, 60, null)],
  ['Peak', ({ zone }) => zone?.peak],
  ['Lowest', ({ price }) => Math.min(...price)],
  ['Highest', ({ price }) => Math.max(...price)],
];

export function priceTable(scene: Scene): HTMLElement {
  const { portal, day, cursor, subject } = scene;
  const columns: Column[] = [
    ...realZones(portal).map((zone) => ({
      ...zone,
      zone,
      remark: zone.mtuMinutes === day.stepMinutes ? '' : `${zone.mtuMinutes} min`,
    })),
    ...portal.priceIndices.map((index) => ({ ...index, remark: index.kind })),
  ];
  const starts = day.starts();
  const headings = columns.map(({ id, remark }) => heading('col', name(id), note(remark)));
  const summaries = SUMMARIES.map(([label, of]) =>
    el('tr', '', heading('row', label), ...columns.map((column) => el('td', '', fixed(of(column), 2)))),
  );
  const changesClock = day.zoneName(0) !== day.zoneName(day.minutes - 1);
  const timeOf = (minute: number): string => day.span(minute) + (changesClock ? ` ${day.zoneName(minute)}` : '');
  const rows = starts.map((minute) =>
    el('tr', '', heading('row', timeOf(minute)), ...columns.map((column) => priceCell(scene, column, minute))),
  );
  const [head, body] = [el('tr', '', heading('col', 'Period'), ...headings), el('tbody', 'periods', ...rows)];
  const table = el('table', '', el('thead', '', head), el('tbody', 'summaries', ...summaries), body);
  table.setAttribute('role', 'grid');
  table.setAttribute('aria-label', 'Prices by period');

  const placeOf = (cell: Element): number[] => [
    (cell as HTMLTableCellElement).cellIndex,
    (cell.parentElement as HTMLTableRowElement).sectionRowIndex,
  ];
  body.addEventListener('click', ({ target }) => {
    const [column, row] = placeOf(target as Element);
    const zone = columns[column - 1]?.zone;
    if (zone) ask(scene, { zone }, starts[row]);
    else if (row !== undefined) cursor.held.set(starts[row]);
  });
  rove(body, rows[0].cells[1], (from, [right, down]) => {
    const [column, row] = placeOf(from);
    return rows[row + down]?.cells[Math.max(1, column + right)];
  });

  const sheet = el('div', 'sheet', table);
  const held = inSight(sheet, cursor.held);
  let marked: Element[] = [];
  const mark = (): void => {
    for (const element of marked) element.classList.remove('current');
    const row = held.value === null ? undefined : rows[held.value / day.stepMinutes];
    const column = columns.findIndex(({ zone }) => zone && zone === subject.value.zone);
    marked = [row?.cells[0], row?.cells[column + 1], headings[column]].flatMap((cell) => cell ?? []);
    for (const element of marked) element.classList.add('current');
  };
  held.watch(mark);
  subject.watch(mark);
  const unit = note('EUR/MWh · peak is 08:00–20:00');
  return panel('price-table', 'Prices by period', [unit], sheet);
}

function heading(scope: 'row' | 'col', ...children: Child[]): HTMLElement {
  return Object.assign(el('th', '', ...children), { scope });
}

function priceCell({ scale }: Scene, { price, mtuMinutes, zone }: Column, minute: number): HTMLElement {
  const value = valueAt(price, mtuMinutes, minute);
  const curtailed = zone?.curtailedPeriods.includes(Math.floor(minute / mtuMinutes) + 1);
  const cell = el('td', curtailed ? 'short' : '', fixed(value, 2));
  if (curtailed) cell.title = 'Curtailed';
  cell.tabIndex = -1;
  cell.style.backgroundColor = `oklch(from ${scale.colour(value)} var(--tint) calc(c * 0.6) h)`;
  return cell;
}
