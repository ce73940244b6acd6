// One row of a heat map: the day from left to right, with the time cursor that all rows and charts share.
import type { Scale } from './colours.js';
import type { Cursor } from './cursor.js';
import type { Day } from './day.js';
import { el } from './dom.js';
import { fixed } from './format.js';
import { inSight } from './in-sight.js';
import type { Signal } from './signal.js';

/** One pixel a period, which the style sheet stretches. */
export function strip(colours: string[]): HTMLElement {
  const canvas = el('canvas');
  canvas.width = colours.length;
  canvas.height = 1;
  const context = canvas.getContext('2d');
  if (context) {
    colours.forEach((colour, period) => {
      context.fillStyle = colour;
      context.fillRect(period, 0, 1, 1);
    });
  }
  return el('span', 'strip', canvas);
}

export function hourAxis(day: Day, everyHours: number): HTMLElement {
  const ticks = day.ticks(everyHours).map((minute) => {
    const tick = el('span', '', day.clock(minute).slice(0, 2));
    tick.style.left = `${(100 * minute) / day.minutes}%`;
    return tick;
  });
  return el('span', 'hours', ...ticks);
}

export function legend({ low, high, unsigned, colour }: Scale, unit: string): HTMLElement {
  const ramp = strip(Array.from({ length: 48 }, (_, step) => colour(low + ((high - low) * (step + 0.5)) / 48)));
  return el('span', 'legend', unsigned ? '0' : `≤ ${fixed(low)}`, ramp, `≥ ${fixed(high)} ${unit}`);
}

/** Lets the pointer and the arrow keys move the cursor over the strips inside `area`. Returns the cursor as drawn there. */
export function trackCursor(area: HTMLElement, day: Day, cursor: Cursor): Signal<number | null> {
  area.classList.add('tracked');
  const follow = ({ clientX }: MouseEvent): void => {
    const box = area.querySelector('.hours')?.getBoundingClientRect();
    const share = box ? (clientX - box.left) / box.width : -1;
    cursor.set(share >= 0 && share < 1 ? day.snap(share * day.minutes) : cursor.held.value);
  };
  area.addEventListener('pointermove', follow);
  // A finger leaves before it clicks, so the click has to find the period again.
  area.addEventListener('click', (event) => event.detail > 0 && follow(event), { capture: true });
  area.addEventListener('pointerleave', () => cursor.release());
  area.addEventListener('keydown', (event) => {
    if (event.key === 'Escape') cursor.held.set(null);
    if (event.key !== 'ArrowLeft' && event.key !== 'ArrowRight') return;
    event.preventDefault();
    const step = event.key === 'ArrowLeft' ? -day.stepMinutes : day.stepMinutes;
    cursor.held.set(cursor.value === null ? 0 : day.snap(cursor.value + step));
  });
  area.style.setProperty('--period', `${(100 * day.stepMinutes) / day.minutes}%`);
  const shown = inSight(area, cursor);
  shown.watch((minute) => {
    area.classList.toggle('pointed', minute !== null);
    area.style.setProperty('--cursor', `${(100 * (minute ?? 0)) / day.minutes}%`);
  });
  return shown;
}
