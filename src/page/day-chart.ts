// Series as steps over the day, in front of a shaded band, with the cursor that all strips and charts share.
import type uPlot from 'uplot';
import { AXIS, Chart, padded, STEPS, VALUE_AXIS } from './chart.js';
import { type Day, valueAt } from './day.js';
import { el } from './dom.js';
import type { Scene } from './portal/scene.js';
import { painted } from './theme.js';

export interface Series {
  values: number[];
  mtuMinutes: number;
}

export class DayChart {
  readonly element: HTMLElement;
  readonly #chart: Chart;
  readonly #marker = el('div', 'marker');

  constructor(
    label: string,
    private readonly scene: Scene,
  ) {
    const { day, cursor, removed } = scene;
    this.#chart = new Chart(label, removed);
    this.element = this.#chart.element;
    this.#marker.style.width = `${(100 * day.stepMinutes) / day.minutes}%`;
    cursor.watch((minute) => {
      this.#marker.hidden = minute === null;
      this.#marker.style.left = `${(100 * (minute ?? 0)) / day.minutes}%`;
    });
  }

  /** The band runs from the lowest to the highest of `shaded`. */
  show(lines: (Series & { colour: string })[], shaded: Series[]): void {
    const { day, cursor } = this.scene;
    // The last value comes twice, so that its step has a width.
    const minutes = [...day.starts(), day.minutes];
    const steps = ({ values, mtuMinutes }: Series): number[] =>
      minutes.map((minute) => valueAt(values, mtuMinutes, day.snap(minute)));
    const band = envelope(shaded.map(steps));
    const colours = lines.map(({ colour }) => colour);
    const { over } = this.#chart.draw(options(day, band.length > 0, colours), [minutes, ...band, ...lines.map(steps)]);
    const minuteAt = ({ offsetX }: MouseEvent): number => day.snap((offsetX / over.clientWidth) * day.minutes);
    over.append(this.#marker);
    over.addEventListener('pointermove', (event) => cursor.set(minuteAt(event)));
    over.addEventListener('pointerleave', () => cursor.release());
    over.addEventListener('click', (event) => cursor.held.set(minuteAt(event)));
  }
}

function envelope(lines: number[][]): number[][] {
  if (lines.length === 0) return [];
  return [Math.max, Math.min].map((pick) => lines.reduce((edge, line) => edge.map((value, t) => pick(value, line[t]))));
}

function options(day: Day, shaded: boolean, colours: string[]): Omit<uPlot.Options, 'width' | 'height'> {
  const series = (colour: string): uPlot.Series => ({
    stroke: () => painted(colour),
    width: 1.5,
    paths: STEPS,
    points: { show: false },
  });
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
      VALUE_AXIS,
    ],
    series: [{}, ...[...(shaded ? ['transparent', 'transparent'] : []), ...colours].map(series)],
    bands: shaded ? [{ series: [1, 2], fill: '#8593a826' }] : [],
  };
}
