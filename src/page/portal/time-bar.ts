// The slider over the day. It stays in sight, and every panel follows it.
import { valueAt } from '../day.js';
import { button, el, setText } from '../dom.js';
import { hourAxis, strip } from '../strip.js';
import { realZones, type Scene } from './scene.js';

export function timeBar({ portal, day, cursor, scale }: Scene): HTMLElement {
  const starts = day.starts();
  const slider = Object.assign(el('input'), { type: 'range', min: '1', max: String(starts.length), value: '1' });
  slider.setAttribute('aria-label', 'Period');
  const hold = (): void => cursor.held.set(starts[slider.valueAsNumber - 1]);
  // A click where the thumb already stands is no `input`.
  for (const type of ['input', 'click']) slider.addEventListener(type, hold);
  slider.addEventListener('keydown', (event) => {
    if (event.key === 'Escape') cursor.held.set(null);
    if (cursor.held.value !== null || !/^(Arrow|Home)/.test(event.key)) return;
    if (event.key === 'Home') slider.value = '1';
    event.preventDefault();
    hold();
  });

  const wholeDay = button('', () => (cursor.held.value === null ? hold() : cursor.held.set(null)), 'Whole day');
  cursor.held.watch((minute) => {
    wholeDay.setAttribute('aria-pressed', String(minute === null));
    slider.classList.toggle('resting', minute === null);
    slider.setAttribute('aria-valuetext', day.describe(minute));
    if (minute !== null) slider.valueAsNumber = minute / day.stepMinutes + 1;
  });
  const when = el('b', 'when');
  cursor.watch((minute) => setText(when, day.describe(minute)));

  const zones = realZones(portal);
  const meanPrice = (minute: number): number =>
    zones.reduce((total, { price, mtuMinutes }) => total + valueAt(price, mtuMinutes, minute), 0) / zones.length;
  const track = el('div', 'track', strip(starts.map(meanPrice).map(scale.colour)), hourAxis(day, 3), slider);
  track.style.setProperty('--periods', String(starts.length));
  const bar = el('div', '', el('span', 'switch', wholeDay), track, when);
  bar.id = 'time';
  return bar;
}
