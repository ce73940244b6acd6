// Why the chosen price or flow is what it is. It stands beside the other panels, or on a small screen opens over them.
import type { Portal } from '#dist/reports/portal/schema.js';
import { valueAt } from '../day.js';
import { button, type Child, el, name, note, setText } from '../dom.js';
import { fixed } from '../format.js';
import { CurveChart } from './curve-chart.js';
import { FlowChart } from './flow-chart.js';
import { direction, flowAt } from './flows.js';
import { type Account, type Scene, type Subject, tradedPrices } from './scene.js';

const NO_EXPLANATION = "This key's role may not read what set a price.";

export function inspector(scene: Scene): HTMLElement {
  const { portal, source, cursor, subject, day, removed } = scene;
  const [title, when, figure] = [el('h2'), el('p', 'note'), el('p', 'reading')];
  const [cause, workings] = [el('p', 'cause'), el('div', 'workings')];
  const [curves, flows] = [new CurveChart(scene), new FlowChart(scene)];
  const header = el('header', '', title);
  const body = el('div', 'body', when, figure, cause, curves.element, flows.element, workings);
  const element = el('section', 'panel', header, body);
  element.id = 'why';
  element.setAttribute('aria-label', 'Explanation');
  cause.setAttribute('aria-live', 'polite');

  const answer = async (about: Subject, period: number, stale: AbortSignal): Promise<void> => {
    const asked = about.zone && !portal.offer.priceExplanations ? undefined : source.explain(about, period);
    const explained = Promise.resolve(asked ?? { summary: NO_EXPLANATION, steps: [] })
      .catch((error: Error): Account => ({ summary: error.message, steps: [] }))
      .then(({ summary, steps }) => {
        if (stale.aborted) return;
        setText(cause, summary);
        workings.replaceChildren(...stepList(steps));
      });
    await Promise.all([explained, about.zone && curves.show(about.zone, period, stale)]);
    if (!stale.aborted) element.setAttribute('aria-busy', 'false');
  };

  let latest = new AbortController();
  const show = (): void => {
    const about = subject.value;
    const { mtuMinutes } = about.zone ?? about.border;
    const minute = cursor.held.value ?? peakMinute(portal, about);
    const period = Math.floor(minute / mtuMinutes) + 1;
    const peak = about.zone ? 'its dearest' : 'its tightest';
    setText(when, day.describe(minute, mtuMinutes) + (cursor.held.value === null ? ` · ${peak}` : ''));
    title.replaceChildren(about.zone ? 'Price in' : 'Flow', name(titleOf(about, minute)));
    figure.replaceChildren(...reading(about, minute));
    curves.element.hidden = !about.zone || about.zone.virtual;
    flows.element.hidden = !about.border;
    if (about.border) flows.show(about.border);

    element.setAttribute('aria-busy', 'true');
    latest.abort();
    latest = new AbortController();
    const { signal } = latest;
    setTimeout(() => signal.aborted || removed.aborted || answer(about, period, signal), source.patienceMs);
  };
  cursor.held.watch(show);
  subject.watch(show);
  header.append(sheet(element, scene));
  return element;
}

/** Opens the panel at each request. Returns the button that closes it, which only a small screen shows. */
function sheet(element: HTMLElement, { subject }: Scene): HTMLElement {
  const first = subject.value;
  let opener: Element | null = null;
  const close = (): void => {
    element.classList.remove('open');
    if (opener instanceof HTMLElement || opener instanceof SVGElement) opener.focus({ preventScroll: true });
  };
  const closer = button('close', close, '×');
  closer.setAttribute('aria-label', 'Close the explanation');
  subject.watch((current) => {
    if (current === first) return;
    opener = document.activeElement;
    element.classList.add('open');
    closer.focus({ preventScroll: true });
  });
  element.addEventListener('keydown', ({ key }) => key === 'Escape' && close());
  return closer;
}

/** What is explained while the whole day is shown: the highest price, or the widest spread and then the largest flow. */
function peakMinute(portal: Portal, { zone, border }: Subject): number {
  const peakOf = (series: number[]): number => series.indexOf(Math.max(...series));
  if (zone) return peakOf(tradedPrices(portal, zone)) * zone.mtuMinutes;
  const series = border.congestionPrice.some((price) => price !== 0) ? border.congestionPrice : border.flow;
  return peakOf(series.map(Math.abs)) * border.mtuMinutes;
}

function titleOf({ zone, border }: Subject, minute: number): string {
  return zone ? zone.id : direction(border, flowAt(border, minute));
}

function reading({ zone, border }: Subject, minute: number): Child[] {
  if (zone) {
    const [price, mw] = [zone.price, zone.netPosition].map((series) => valueAt(series, zone.mtuMinutes, minute));
    const position = mw === 0 ? 'in balance' : `${mw > 0 ? 'exports' : 'imports'} ${fixed(Math.abs(mw))} MW`;
    return [el('b', '', fixed(price, 2)), note(` EUR/MWh · ${position}`)];
  }
  const { mw, capacityMw, isIdle, isFull } = flowAt(border, minute);
  const limit = capacityMw === null ? ' · flow-based' : isIdle ? '' : ` of ${fixed(capacityMw)}`;
  return [
    el('b', '', fixed(Math.abs(mw), Number.isInteger(mw) ? 0 : 1)),
    note(` MW${limit}${isFull ? ' · full' : ''}`),
  ];
}

function stepList(steps: Account['steps']): HTMLElement[] {
  // A formula that is one number only repeats the text.
  const items = steps.map(({ text, formula, value }) =>
    el('li', '', text, ...(formula?.includes(' ') ? [el('code', '', `${formula} = ${value}`)] : [])),
  );
  return items.length > 0 ? [el('h3', '', 'Workings'), el('ol', '', ...items)] : [];
}
