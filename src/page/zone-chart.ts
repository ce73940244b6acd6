// The picked zones' prices or net positions over the day, in front of the range of all zones.
import type { ZoneOverview } from '#dist/reports/kpis/overview-schema.js';
import { AXIS, Chart, STEPS } from './chart.js';
import { type Picks, toggled } from './choices.js';
import { LINES } from './colours.js';
import { type Day, valueAt } from './day.js';
import { button, el, name, note, panel } from './dom.js';
import { fixed } from './format.js';
import type { Signal } from './signal.js';
import type { Cursor } from './strip.js';
import type uPlot from './uplot.js';

const MEASURES = {
  price: { id: 'prices', title: 'Prices', unit: 'EUR/MWh · shaded: all zones', digits: 2 },
  netPosition: { id: 'net-positions', title: 'Net positions', unit: 'MW · exports positive', digits: 0 },
};

export interface ZoneChartContext {
  zones: ZoneOverview[];
  day: Day;
  cursor: Cursor;
  picks: Signal<Picks>;
  removed: AbortSignal;
}

export function zoneChart(measure: keyof typeof MEASURES, context: ZoneChartContext): HTMLElement {
  const { zones, day, cursor, picks, removed } = context;
  const { id, title, unit, digits } = MEASURES[measure];
  const chart = new Chart(`${title} of the picked zones over the day`, removed);
  const chips = el('div', 'chips');
  const marker = el('div', 'marker');
  // The last value comes twice, so that its step has a width.
  const minutes = [...day.starts(), day.minutes];
  const at = (zone: ZoneOverview, minute: number | null): number => valueAt(zone[measure], zone.mtuMinutes, minute);
  const line = (zone: ZoneOverview): number[] => minutes.map((minute) => at(zone, day.snap(minute)));
  const range = measure === 'price' ? envelope(zones.filter(({ virtual }) => !virtual).map(line)) : [];
  let picked: { zone: ZoneOverview; colour: string; value: HTMLElement }[] = [];

  const showCursor = (): void => {
    for (const { zone, value } of picked) value.textContent = fixed(at(zone, cursor.value), digits);
    marker.hidden = cursor.value === null;
    marker.style.left = `${(100 * (cursor.value ?? 0)) / day.minutes}%`;
    marker.style.width = `${(100 * day.stepMinutes) / day.minutes}%`;
  };
  picks.watch((ids) => {
    picked = ids.flatMap((zoneId, place) =>
      zones.filter((zone) => zone.id === zoneId).map((zone) => ({ zone, colour: LINES[place], value: el('b') })),
    );
    const buttons = picked.map(({ zone, colour, value }) => {
      const chip = button('chip', () => picks.set(toggled(picks.value, zone.id)), name(zone.id), value);
      chip.style.setProperty('--pick', colour);
      return chip;
    });
    chips.replaceChildren(...(buttons.length > 0 ? buttons : [note('Pick zones on the board to draw them here.')]));
    const colours = picked.map(({ colour }) => colour);
    const data: uPlot.AlignedData = [minutes, ...range, ...picked.map(({ zone }) => line(zone))];
    const { over } = chart.draw(options(day, range.length > 0, colours), data);
    over.append(marker);
    over.addEventListener('pointermove', ({ offsetX }) =>
      cursor.set(day.snap((offsetX / over.clientWidth) * day.minutes)),
    );
    over.addEventListener('pointerleave', () => cursor.set(null));
    showCursor();
  });
  cursor.watch(showCursor);
  return panel(id, title, [note(unit)], chips, chart.element);
}

function envelope(lines: number[][]): number[][] {
  if (lines.length === 0) return [];
  return [Math.max, Math.min].map((pick) => lines.reduce((edge, line) => edge.map((value, t) => pick(value, line[t]))));
}

function padded(low: number, high: number): [number, number] {
  const margin = Math.max(0.5, 0.06 * (high - low));
  return [low - margin, high + margin];
}

function options(day: Day, shaded: boolean, colours: string[]): Omit<uPlot.Options, 'width' | 'height'> {
  const series = (stroke: string): uPlot.Series => ({ stroke, width: 1.5, paths: STEPS, points: { show: false } });
  return {
    cursor: { show: false },
    scales: { x: { time: false }, y: { range: (_, low, high) => padded(low ?? 0, high ?? 0) } },
    axes: [
      {
        ...AXIS,
        size: 24,
        splits: ({ width }) => day.ticks(width < 420 ? 6 : 3),
        values: (_, ticks) => ticks.map((minute) => day.clock(minute)),
      },
      {
        ...AXIS,
        size: 54,
        values: (_, ticks) => ticks.map((tick) => fixed(tick, ticks.every(Number.isInteger) ? 0 : 2)),
      },
    ],
    series: [{}, ...[...(shaded ? ['transparent', 'transparent'] : []), ...colours].map(series)],
    bands: shaded ? [{ series: [1, 2], fill: '#93a1b51c' }] : [],
  };
}
