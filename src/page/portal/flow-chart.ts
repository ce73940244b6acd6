// A border's flow over the day, between its capacities.
import type { PortalBorder } from '#dist/reports/portal/schema.js';
import { LINES } from '../colours.js';
import { DayChart } from '../day-chart.js';
import { el, setText } from '../dom.js';
import type { Scene } from './scene.js';

export class FlowChart {
  readonly element: HTMLElement;
  readonly #chart: DayChart;
  readonly #caption = el('p', 'note');
  #border: PortalBorder | undefined;

  constructor(scene: Scene) {
    this.#chart = new DayChart('The flow over the day, between its capacities', scene);
    this.element = el('div', '', this.#chart.element, this.#caption);
    this.element.id = 'flow-day';
  }

  show(border: PortalBorder): void {
    if (border === this.#border) return;
    this.#border = border;
    const { from, to, flow, capacity, mtuMinutes } = border;
    const band = capacity ? [capacity.forward, capacity.backward.map((mw) => -mw)] : [];
    const limits = capacity
      ? 'Shaded: its capacities.'
      : "It has no capacity of its own: its region's constraints limit it.";
    setText(this.#caption, `MW, positive from ${from} to ${to}. ${limits}`);
    this.#chart.show(
      [{ values: flow, mtuMinutes, colour: LINES[0] }],
      band.map((values) => ({ values, mtuMinutes })),
    );
  }
}
