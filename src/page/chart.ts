// A uPlot chart that fills its box, in the page's style.

import uPlot from 'uplot';
import { el } from './dom.js';
import { fixed } from './format.js';
import { onThemeChange, painted } from './theme.js';

export const AXIS: uPlot.Axis = {
  stroke: () => painted('var(--muted)'),
  font: `11px ${getComputedStyle(document.body).fontFamily}`,
  grid: { stroke: () => painted('var(--grid)'), width: 1 },
  ticks: { show: false },
  gap: 4,
};

export const VALUE_AXIS: uPlot.Axis = {
  ...AXIS,
  size: 54,
  values: (_, ticks) => ticks.map((tick) => fixed(tick, ticks.every(Number.isInteger) ? 0 : 2)),
};

export function padded(low: number, high: number): [number, number] {
  const margin = Math.max(0.5, 0.06 * (high - low));
  return [low - margin, high + margin];
}

export const STEPS = uPlot.paths.stepped?.({ align: 1 });

export class Chart {
  readonly element = el('div', 'chart');
  readonly #observer = new ResizeObserver(() => this.#plot?.setSize(this.#size()));
  #plot: uPlot | undefined;

  /** uPlot listens on the window, so a chart has to be told when it is no longer shown. */
  constructor(label: string, removed: AbortSignal) {
    this.element.setAttribute('role', 'img');
    this.element.setAttribute('aria-label', label);
    this.#observer.observe(this.element);
    onThemeChange(() => this.#plot?.redraw(false), removed);
    removed.addEventListener('abort', () => {
      this.#observer.disconnect();
      this.#plot?.destroy();
    });
  }

  get plot(): uPlot | undefined {
    return this.#plot;
  }

  draw(options: Omit<uPlot.Options, 'width' | 'height'>, data: uPlot.AlignedData): uPlot {
    this.#plot?.destroy();
    const cursor = { y: false, drag: { x: false, y: false }, ...options.cursor };
    const style: Partial<uPlot.Options> = { legend: { show: false }, padding: [10, 14, 0, 0], cursor };
    this.#plot = new uPlot({ ...options, ...style, ...this.#size() }, data, this.element);
    return this.#plot;
  }

  #size(): { width: number; height: number } {
    return { width: Math.max(120, this.element.clientWidth), height: Math.max(80, this.element.clientHeight) };
  }
}
