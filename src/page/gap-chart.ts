// The proven gap against the time that the search has run.

import type uPlot from 'uplot';
import type { Overview } from '#dist/reports/kpis/overview-schema.js';
import { AXIS, Chart, STEPS } from './chart.js';
import { el, panel, setText } from './dom.js';
import { compact, duration, gap } from './format.js';

type Trail = Overview['progress'];

const COLOUR = '#2fae7d';

/** Logarithmic from 10 EUR up and linear below, so that a closed gap has a place on the axis. */
function height(gapEur: number): number {
  return gapEur > 10 ? Math.log10(gapEur) : gapEur / 10;
}

/** Round amounts that enclose the heights: 1, 2 and 5 times each power of ten, or over a wide range the powers alone. */
function ticksAround(low: number, high: number): number[] {
  const factors = high - low > 1.5 ? [1] : [1, 2, 5];
  const powers = Array.from({ length: Math.ceil(high) + 2 }, (_, exponent) => 10 ** (exponent + 1));
  const ticks = [0, ...powers.flatMap((power) => factors.map((factor) => factor * power))].map(height);
  return ticks.slice(
    Math.max(
      0,
      ticks.findLastIndex((tick) => tick < low),
    ),
    ticks.findIndex((tick) => tick > high) + 1,
  );
}

function tickLabel(tick: number): string {
  return compact(tick > 1 ? 10 ** tick : 10 * tick).replace(/\.0+/, '');
}

export class GapChart {
  readonly element: HTMLElement;
  readonly #chart: Chart;
  readonly #reading = el('span', 'when');
  #ticks: number[] = [];
  #points: { seconds: number; gapEur: number }[] = [];

  constructor(removed: AbortSignal) {
    this.#chart = new Chart('Gap to the proven bound against time', removed);
    this.element = panel('gap', 'Gap against time', [this.#reading], this.#chart.element);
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
    const heights = this.#points.map(({ gapEur }) => height(gapEur));
    this.#ticks = last
      ? ticksAround(
          heights.reduce((a, b) => Math.min(a, b)),
          heights.reduce((a, b) => Math.max(a, b)),
        )
      : [];
    this.#chart.plot?.setData([this.#points.map(({ seconds }) => seconds), heights]);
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
        y: { range: () => [this.#ticks.at(0) ?? 0, this.#ticks.at(-1) ?? 1] },
      },
      axes: [
        { ...AXIS, size: 24, space: 64, values: (_, ticks) => ticks.map((seconds) => `${seconds} s`) },
        {
          ...AXIS,
          size: 54,
          splits: () => this.#ticks,
          values: (_, ticks) => ticks.map(tickLabel),
        },
      ],
      series: [
        {},
        {
          stroke: COLOUR,
          fill: `${COLOUR}18`,
          width: 1.5,
          paths: STEPS,
          points: { show: true, size: 4, fill: COLOUR },
        },
      ],
      hooks: { setCursor: [({ cursor }) => this.#read(cursor.idx)] },
    };
  }
}
