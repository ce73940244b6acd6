// Every zone on one board: its day as a heat strip, and its price and net position at the cursor.
import type { PortalZone } from '#dist/reports/portal/schema.js';
import { type Choices, toggled } from './choices.js';
import { balanceScale, CURTAILED, LINES, type Scale } from './colours.js';
import { valueAt } from './day.js';
import { button, el, name, note, panel } from './dom.js';
import { fixed } from './format.js';
import { ask, type Scene } from './portal/scene.js';
import type { Signal } from './signal.js';
import { hourAxis, legend, strip, trackCursor } from './strip.js';

interface Row {
  zone: PortalZone;
  element: HTMLElement;
  showAt: (minute: number | null) => void;
}

export function board(scene: Scene, choices: Choices): HTMLElement {
  const { portal, day, cursor } = scene;
  const { zones } = portal;
  const real = zones.filter(({ virtual }) => !virtual);
  const scales = {
    price: scene.scale,
    netPosition: balanceScale(real.flatMap(({ netPosition }) => netPosition)),
  };
  const area = el('div', 'board');
  const [body, key, when] = [el('div', 'rows'), el('span', 'key'), el('span', 'when')];
  const moment = trackCursor(area, day, cursor);
  let rows: Row[] = [];

  const showCursor = (): void => {
    when.textContent = day.describe(moment.value);
    for (const row of rows) row.showAt(moment.value);
  };
  const showPicks = (): void => {
    for (const { zone, element } of rows) {
      const place = choices.picks.value.indexOf(zone.id);
      element.setAttribute('aria-pressed', String(place >= 0));
      element.style.setProperty('--pick', LINES[place] ?? 'transparent');
    }
  };
  const choose = (zone: PortalZone, event: MouseEvent): void => {
    if ((event.target as Element).closest('.strip, .price')) ask(scene, { zone }, cursor.value);
    else choices.picks.set(toggled(choices.picks.value, zone.id));
  };
  const rebuild = (): void => {
    const measure = choices.measure.value;
    const shown = choices.showVirtual.value ? zones : real;
    rows = shown.map((zone) =>
      zoneRow(zone, heatStrip(zone, measure, scales[measure]), scales.netPosition.high, (event) => choose(zone, event)),
    );
    area.style.setProperty('--label', `${1.2 * Math.max(0, ...shown.map(labelLength))}ch`);
    body.replaceChildren(...(choices.order.value === 'price' ? byPrice(rows) : byRegion(rows)));
    key.replaceChildren(legend(scales[measure], measure === 'price' ? 'EUR/MWh' : 'MW'));
    if (shown.some(({ curtailedPeriods }) => curtailedPeriods.length > 0))
      key.append(el('span', 'curtailed', 'Curtailed'));
    showCursor();
    showPicks();
  };
  for (const choice of [choices.measure, choices.order, choices.showVirtual]) choice.watch(rebuild);
  choices.picks.watch(showPicks);
  moment.watch(showCursor);

  const headings = [el('span', '', 'Zone'), hourAxis(day, 3), el('span', 'figure', 'EUR/MWh')];
  area.append(el('div', 'row head', ...headings, el('span', 'figure wide', 'Net MW')), body);
  return panel('zones', 'Zones', controls(choices, zones.length - real.length), el('div', 'bar', key, when), area);
}

function controls(choices: Choices, virtualCount: number): HTMLElement[] {
  const { measure, order, showVirtual } = choices;
  const virtual = choice(showVirtual, true, `Virtual (${virtualCount})`, () => !showVirtual.value);
  return [
    el('span', 'switch', choice(measure, 'price', 'Price'), choice(measure, 'netPosition', 'Net position')),
    el('span', 'switch', choice(order, 'region', 'By region'), choice(order, 'price', 'By price')),
    ...(virtualCount > 0 ? [el('span', 'switch', virtual)] : []),
  ];
}

function choice<T>(signal: Signal<T>, value: T, label: string, next = (): T => value): HTMLElement {
  const element = button('', () => signal.set(next()), label);
  signal.watch((current) => element.setAttribute('aria-pressed', String(current === value)));
  return element;
}

function heatStrip(zone: PortalZone, measure: 'price' | 'netPosition', scale: Scale): HTMLElement {
  return strip(
    zone[measure].map((value, t) => (zone.curtailedPeriods.includes(t + 1) ? CURTAILED : scale.colour(value))),
  );
}

function labelLength({ id, decoupled }: PortalZone): number {
  return id.length + (decoupled ? 'decoupled'.length : 0);
}

function zoneRow(zone: PortalZone, heat: HTMLElement, reachMw: number, choose: (event: MouseEvent) => void): Row {
  const [price, position, bar] = [el('span', 'figure price'), el('span', 'figure position'), el('span')];
  const label = el('span', 'label', name(zone.id), ...(zone.decoupled ? [el('span', 'tag', 'decoupled')] : []));
  const className = zone.virtual ? 'row zone virtual' : 'row zone';
  const element = button(className, choose, label, heat, price, el('span', 'balance', bar), position);
  const showAt = (minute: number | null): void => {
    const mw = valueAt(zone.netPosition, zone.mtuMinutes, minute);
    price.textContent = fixed(valueAt(zone.price, zone.mtuMinutes, minute), 2);
    position.textContent = fixed(mw);
    bar.className = mw < 0 ? 'import' : 'export';
    bar.style.width = `${50 * Math.min(1, Math.abs(mw) / reachMw)}%`;
  };
  return { zone, element, showAt };
}

function byPrice(rows: Row[]): HTMLElement[] {
  const mean = ({ zone }: Row): number => valueAt(zone.price, zone.mtuMinutes, null);
  return rows.toSorted((a, b) => mean(b) - mean(a)).map(({ element }) => element);
}

function byRegion(rows: Row[]): HTMLElement[] {
  const members = (region: string | null): HTMLElement[] =>
    rows.filter(({ zone }) => zone.region === region).map(({ element }) => element);
  const regions = [...new Set(rows.flatMap(({ zone }) => zone.region ?? []))].sort();
  const others = members(null);
  return [
    ...regions.flatMap((region) => [el('h3', '', name(region), note('flow-based')), ...members(region)]),
    ...(regions.length > 0 && others.length > 0 ? [el('h3', '', 'Other zones')] : []),
    ...others,
  ];
}
