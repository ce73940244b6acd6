// Every border's flow and capacity at the cursor, beside its day as a strip.
import type { PortalBorder } from '#dist/reports/portal/schema.js';
import { balanceScale } from '../colours.js';
import { valueAt } from '../day.js';
import { button, el, name, note, panel, setText } from '../dom.js';
import { fixed } from '../format.js';
import type { Signal } from '../signal.js';
import { hourAxis, strip, trackCursor } from '../strip.js';
import { flowAt } from './flows.js';
import { roveRows } from './roving.js';
import { ask, type Scene } from './scene.js';

export const KINDS = { ac: '', dc: 'DC', 'flow-based': 'FB' };

export function borderTable(scene: Scene): HTMLElement {
  const { portal, day, cursor } = scene;
  const figures = ['Flow', 'Capacity →', 'Capacity ←'].map((heading) => el('span', 'figure', heading));
  const head = el('div', 'row head', el('span', '', 'From → to'), hourAxis(day, 6), ...figures, el('span', 'state'));
  const area = el('div', 'flows', head);
  const moment = trackCursor(area, day, cursor);
  const rows = portal.borders.map((border) => borderRow(scene, border, moment));
  area.append(...rows);
  roveRows(area, rows);
  const key = el('span', 'key', el('span', 'forward', 'Forward'), el('span', 'backward', 'Backward'));
  return panel('flows', 'Flows and capacities', [note('MW'), key], area);
}

function borderRow(scene: Scene, border: PortalBorder, moment: Signal<number | null>): HTMLElement {
  const { portal, cursor, subject } = scene;
  const { id, from, to, kind, capacity, mtuMinutes } = border;
  const hostOf = (zoneId: string): string => portal.zones.find((zone) => zone.id === zoneId)?.host ?? zoneId;
  const [sent, forward, backward] = [0, 1, 2].map(() => el('span', 'figure'));
  const state = el('span', 'state');
  const isPlain = [hostOf(from), hostOf(to)].every((end) => id.includes(end));
  const ends = name(`${hostOf(from)} → ${hostOf(to)}`, `${id}: ${from} → ${to}`);
  const label = el('span', 'label', ends, note(KINDS[kind]), ...(isPlain ? [] : [el('span', 'note name', id)]));
  const explain = (): void => ask(scene, { border }, cursor.value);
  const row = button('row', explain, label, strip(useColours(border)), sent, forward, backward, state);
  moment.watch((minute) => {
    const { mw, isFull, isCongested } = flowAt(border, minute);
    setText(sent, fixed(mw));
    setText(forward, fixed(capacity && valueAt(capacity.forward, mtuMinutes, minute)));
    setText(backward, fixed(capacity && valueAt(capacity.backward, mtuMinutes, minute)));
    setText(state, border.decoupled ? 'decoupled' : isFull ? 'full' : isCongested ? 'congested' : '');
    sent.classList.toggle('held', isCongested);
  });
  subject.watch((current) => row.setAttribute('aria-pressed', String(current.border === border)));
  return row;
}

/** By the share of the capacity that is used, or without one, of the day's largest flow. */
function useColours(border: PortalBorder): string[] {
  const { colour } = balanceScale([1]);
  const largestMw = Math.max(...border.flow.map(Math.abs));
  return border.flow.map((mw, t) => colour(mw / (flowAt(border, t * border.mtuMinutes).capacityMw ?? largestMw) || 0));
}
