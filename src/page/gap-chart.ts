// The proven gap against the time that the search has run.
import type { Overview } from '#dist/reports/kpis/overview-schema.js';
import { AXIS, Chart, STEPS } from './chart.js';
import { LINES } from './colours.js';
import { el, note, panel, setText } from './dom.js';
import { duration, fixed, gap } from './format.js';
import type uPlot from './uplot.js';

type Trail = Overview['progress'];

const DECADES = ['0', '10', '100', '1k', '10k', '100k', '1M', '10M', '100M', '1bn', '10bn', '100bn'];

/** Logarithmic from 10 EUR up and linear below, so that a closed gap has a place on the axis. */
function height(gapEur: number): number {
  return gapEur > 10 ? Math.log10(gapEur) : gapEur / 10;
}

export class GapChart {
  readonly element: HTMLElement;
  readonly #chart: Chart;
  readonly #reading = el('span', 'when');
  #points: { seconds: number; gapEur: number }[] = [];

  constructor(removed: AbortSignal) {
    this.#chart = new Chart('Gap to the proven bound against time', removed);
    this.element = panel('gap', 'Gap against time', [note('EUR, log scale'), this.#reading], this.#chart.element);
    this.#chart.draw(this.#options(), [[], []]);
  }

  /** The last gap is drawn on to `nowSeconds`. */
  show(trail: Trail, nowSeconds = 0): void {
    const points = trail.map(({ seconds, welfare, upperBound }) => ({
      seconds,
      gapEur: Math.max(0, upperBound - welfare),
    }));
    const last = points.at(-1);
    this.#points = last && nowSeconds > last.seconds ? [...points, { ...last, seconds: nowSeconds }] : points;
    this.#chart.plot?.setData([
      this.#points.map(({ seconds }) => seconds),
      this.#points.map(({ gapEur }) => height(gapEur)),
    ]);
    this.#read(this.#chart.plot?.cursor.idx);
  }

  #read(index: number | null | undefined): void {
    const point = this.#points.at(index ?? -1);
    setText(this.#reading, point ? `${gap(point.gapEur)} EUR at ${duration(point.seconds)}` : 'No valid result yet');
  }

  #options(): Omit<uPlot.Options, 'width' | 'height'> {
    return {
      scales: {
        x: { time: false, range: () => [0, 1.02 * (this.#points.at(-1)?.seconds || 1)] },
        y: { range: (_, low, high) => [Math.max(0, Math.ceil(low ?? 0) - 1), Math.floor(high ?? 3) + 1] },
      },
      axes: [
        { ...AXIS, size: 24, space: 64, values: (_, ticks) => ticks.map((seconds) => `${seconds} s`) },
        {
          ...AXIS,
          size: 54,
          space: 18,
          incrs: [1, 2, 3, 6],
          values: (_, ticks) => ticks.map((tick) => DECADES[tick] ?? fixed(10 ** tick)),
        },
      ],
      series: [
        {},
        {
          stroke: LINES[2],
          fill: `${LINES[2]}18`,
          width: 1.5,
          paths: STEPS,
          points: { show: true, size: 4, fill: LINES[2] },
        },
      ],
      hooks: { setCursor: [({ cursor }) => this.#read(cursor.idx)] },
    };
  }
}
