// A zone's supply and demand in one period, and where they cross.
import uPlot from 'uplot';
import type { PortalZone } from '#dist/reports/portal/schema.js';
import { between, type Curve, type Curves, priceWindow } from '#dist/reports/portal/window.js';
import { Chart, padded, VALUE_AXIS } from '../chart.js';
import { BACKWARD, FORWARD } from '../colours.js';
import { button, el, setText } from '../dom.js';
import { fixed } from '../format.js';
import { painted } from '../theme.js';
import type { Scene } from './scene.js';

const NO_CURVES = 'The curves of this session are not published.';

type Range = [number, number];

export class CurveChart {
  readonly element: HTMLElement;
  readonly #chart: Chart;
  readonly #caption = el('p', 'note');
  readonly #whole = button('', () => this.#toggle(), 'Whole curves');
  #shown: (Curves & { crossing: Curve[number] }) | undefined;
  #ranges: Record<'x' | 'y', Range> = { x: [0, 1], y: [0, 1] };

  constructor(private readonly scene: Scene) {
    this.#chart = new Chart('Supply and demand curves: price against volume', scene.removed);
    const key = el('span', 'key', el('span', 'forward', 'Supply'), el('span', 'backward', 'Demand'));
    const bar = el('div', 'bar', key, el('span', 'switch', this.#whole));
    const plot = scene.portal.offer.curves ? [bar, this.#chart.element] : [];
    this.element = el('div', '', ...plot, this.#caption);
    this.element.id = 'curves';
    this.#whole.ariaPressed = 'false';
    this.#chart.draw(this.#options(), [[0], [null]]);
  }

  async show(zone: PortalZone, period: number, stale: AbortSignal): Promise<void> {
    if (zone.virtual) return;
    const { portal, source } = this.scene;
    const found = portal.offer.curves ? await source.curves(zone, period).catch((error: Error) => error) : undefined;
    if (stale.aborted) return;
    const price = zone.price[period - 1];
    const volumeMw = zone.matchedBuy[period - 1] + Math.max(0, zone.netPosition[period - 1]);
    const crossing = `They cross at ${fixed(volumeMw)} MW and ${fixed(price, 2)} EUR/MWh.`;
    const failed = !found || found instanceof Error;
    this.#shown = failed ? undefined : { ...found, crossing: [volumeMw, price] };
    const basis = 'Imports, exports and other accepted orders, such as blocks, count at any price.';
    setText(this.#caption, failed ? (found?.message ?? NO_CURVES) : `${crossing} ${basis}`);
    this.#redraw();
  }

  #toggle(): void {
    this.#whole.ariaPressed = String(this.#whole.ariaPressed !== 'true');
    this.#redraw();
  }

  #redraw(): void {
    if (this.#shown) {
      const { supply, demand, crossing } = this.#shown;
      const near = priceWindow(crossing[1]);
      const seen = [supply, demand].flatMap((curve) =>
        this.#whole.ariaPressed === 'true' ? curve : between(curve, near),
      );
      const range = (axis: number): Range => {
        const values = Float64Array.from([crossing, ...seen], (corner) => corner[axis]).sort();
        return padded(values[0], values[values.length - 1]);
      };
      this.#ranges = { x: range(0), y: range(1) };
    }
    this.#chart.plot?.setData([this.#ranges.x, this.#ranges.y]);
  }

  /** uPlot draws the axes. Its series need one x in common, which two curves do not have. */
  #paint(plot: uPlot): void {
    if (!this.#shown) return;
    const { ctx: context, bbox } = plot;
    const pixel = ([volumeMw, price]: Curve[number]): Range => [
      plot.valToPos(volumeMw, 'x', true),
      plot.valToPos(price, 'y', true),
    ];
    context.save();
    context.beginPath();
    context.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    context.clip();
    context.lineWidth = 2 * uPlot.pxRatio;
    const { supply, demand, crossing } = this.#shown;
    for (const curve of [supply, demand]) {
      context.beginPath();
      for (const corner of curve) context.lineTo(...pixel(corner));
      context.strokeStyle = curve === supply ? FORWARD : BACKWARD;
      context.stroke();
    }
    context.beginPath();
    context.arc(...pixel(crossing), 4.5 * uPlot.pxRatio, 0, 2 * Math.PI);
    context.strokeStyle = painted('var(--text)');
    context.stroke();
    context.restore();
  }

  #options(): Omit<uPlot.Options, 'width' | 'height'> {
    return {
      cursor: { show: false },
      scales: { x: { time: false, range: () => this.#ranges.x }, y: { range: () => this.#ranges.y } },
      axes: [
        { ...VALUE_AXIS, size: 24, space: 64 },
        { ...VALUE_AXIS, size: 44 },
      ],
      series: [{}, { paths: () => null, points: { show: false } }],
      hooks: { draw: [(plot) => this.#paint(plot)] },
    };
  }
}
