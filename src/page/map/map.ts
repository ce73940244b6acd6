// The zones coloured by price, with the flows between them.
import { balanceScale } from '../colours.js';
import { button, el, note, panel, svg } from '../dom.js';
import { nearestIn, rove } from '../portal/roving.js';
import { isSame, type Scene } from '../portal/scene.js';
import { Signal } from '../signal.js';
import { legend } from '../strip.js';
import { LAND } from './atlas.js';
import { fit } from './fit.js';
import { type Layout, layOut, type Site } from './layout.js';
import { flowMark, type Mark, zoneMark } from './marks.js';

const ZOOMS = [1, 1.6, 2.5, 4];
/** With no more borders than this, each arrow has its MW written beside it. */
const FEW_ROUTES = 12;

export function priceMap(scene: Scene): HTMLElement {
  const { portal, cursor, scale, removed } = scene;
  const layout = layOut(portal);
  const reachMw = balanceScale(portal.borders.flatMap(({ flow }) => flow)).high;
  const zones = layout.sites.map((site) => zoneMark(site, scale));
  const flows = layout.routes.map((route) => flowMark(route, reachMw));
  const marks: Mark[] = [...flows, ...zones];

  // A small zone may lie within a large one, as Luxembourg does.
  const bySize = zones.toSorted((a, b) => area(layout.sites[zones.indexOf(b)]) - area(layout.sites[zones.indexOf(a)]));
  const chosen = svg('path', { class: 'chosen' });
  const atlas = svg('g', {}, ...(layout.isMap ? [svg('path', { class: 'land', d: LAND })] : []));
  atlas.append(...bySize.flatMap(({ ground }) => ground ?? []), chosen);
  const picture = svg('svg', { role: 'group', 'aria-label': 'Prices and flows; the arrow keys move between them' });
  picture.append(atlas, ...flows.flatMap(({ ground }) => ground ?? []), ...marks.map(({ control }) => control));
  const frame = el('div', 'frame', picture);

  const showCursor = (): void => {
    for (const mark of marks) mark.show(cursor.value);
  };
  const zoom = new Signal(0);
  const refit = (): void => {
    const [width, height] = [frame.offsetWidth, frame.offsetHeight].map((px) => px * ZOOMS[zoom.value]);
    const fitted = fit(layout, width, height);
    Object.assign(picture.style, { width: `${width}px`, height: `${height}px` });
    picture.style.setProperty('--radius', `${fitted.radius}px`);
    picture.classList.toggle('crowded', fitted.isCrowded);
    picture.classList.toggle('figures', flows.length <= FEW_ROUTES && fitted.radius > 20);
    frame.classList.toggle('zoomed', zoom.value > 0);
    atlas.setAttribute('transform', fitted.transform);
    for (const [index, mark] of zones.entries()) mark.move(fitted.labels[index], fitted);
    for (const [index, mark] of flows.entries()) mark.move(fitted.lanes[index], fitted);
    showCursor();
  };
  const observer = new ResizeObserver(refit);
  observer.observe(frame, { box: 'border-box' });
  removed.addEventListener('abort', () => observer.disconnect());
  zoom.watch(() => keepingCentre(frame, refit));
  cursor.watch(showCursor);

  for (const { control, ground, subject } of marks) {
    for (const target of [control, ground]) target?.addEventListener('click', () => scene.subject.set({ ...subject }));
  }
  scene.subject.watch((current) => {
    for (const { control, subject } of marks) control.setAttribute('aria-pressed', String(isSame(subject, current)));
    chosen.setAttribute('d', layout.sites.find(({ zone }) => isSame({ zone }, current))?.place?.path ?? '');
  });
  const controls = [...zones, ...flows].map(({ control }) => control);
  rove(picture, controls[0], (from, key) => nearestIn(controls, from, key));

  const extras = [legend(scale, 'EUR/MWh'), zoomButtons(zoom)];
  const element = panel('map', layout.isMap ? 'Map' : 'Network', extras, el('div', 'stage', frame), key(layout));
  element.classList.toggle('graph', !layout.isMap);
  // A region that names no borders has an exchange between most pairs of its zones.
  element.classList.toggle('dense', flows.length > 2 * zones.length);
  element.classList.toggle('small', layout.sites.length <= 4);
  return element;
}

function area({ place }: Site): number {
  const [west, north, east, south] = place?.bounds ?? [0, 0, 0, 0];
  return (east - west) * (south - north);
}

function keepingCentre(frame: HTMLElement, resize: () => void): void {
  const x = (frame.scrollLeft + frame.clientWidth / 2) / frame.scrollWidth;
  const y = (frame.scrollTop + frame.clientHeight / 2) / frame.scrollHeight;
  resize();
  frame.scrollTo(x * frame.scrollWidth - frame.clientWidth / 2, y * frame.scrollHeight - frame.clientHeight / 2);
}

function zoomButtons(zoom: Signal<number>): HTMLElement {
  const step = (sign: string, label: string, change: number): HTMLElement => {
    const element = button('', () => zoom.set(Math.min(ZOOMS.length - 1, Math.max(0, zoom.value + change))), sign);
    element.setAttribute('aria-label', label);
    return element;
  };
  return el('span', 'switch zoom', step('−', 'Zoom out', -1), step('+', 'Zoom in', 1));
}

function key({ isMap, sites, routes }: Layout): HTMLElement {
  const parts = routes.length > 0 ? [el('span', 'free', 'Flow'), el('span', 'held', 'Congested')] : [];
  if (sites.some(({ zone }) => zone.curtailedPeriods.length > 0)) parts.push(el('span', 'curtailed', 'Curtailed'));
  if (isMap && sites.some(({ place }) => !place)) parts.push(note('A circle is a zone with no known outline.'));
  return el('footer', 'key', ...parts, note('Choose a price or a flow to see its cause.'));
}
