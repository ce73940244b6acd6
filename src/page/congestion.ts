// Where the network held the market back: congested borders and active flow-based constraints, the worst first.
import type { BorderOverview, ConstraintOverview } from '#dist/reports/kpis/overview-schema.js';
import { strainScale } from './colours.js';
import { type Day, valueAt } from './day.js';
import { el, name, note, panel } from './dom.js';
import { compact, fixed, hours } from './format.js';
import { type Cursor, hourAxis, legend, strip, trackCursor } from './strip.js';

interface Bottleneck {
  label: HTMLElement[];
  mtuMinutes: number;
  /** EUR/MWh in each period; 0 where it did not bind. */
  prices: number[];
  flowsMw: (number | null)[];
  /** What the list is sorted by. */
  worthEur: number;
}

interface Listing {
  key: HTMLElement;
  body: HTMLElement;
}

const KINDS = { ac: '', dc: 'DC', 'flow-based': 'FB' };

export function borders(all: BorderOverview[], day: Day, cursor: Cursor): HTMLElement {
  const congested = all.filter(({ congestionPrice }) => congestionPrice.some((price) => price !== 0));
  const bottlenecks = congested.map(
    ({ id, from, to, kind, mtuMinutes, congestionPrice, flow, congestionIncomeEur }) => ({
      label: [name(id, `${id}: ${from} → ${to}`), note(KINDS[kind])],
      mtuMinutes,
      prices: congestionPrice,
      flowsMw: flow,
      worthEur: congestionIncomeEur,
    }),
  );
  const { key, body } = list(bottlenecks, ['Border', 'Spread', 'Income €'], day, cursor);
  return panel('borders', 'Congested borders', [note(`${congested.length} of ${all.length}`), key], body);
}

export function constraints(active: ConstraintOverview[], day: Day, cursor: Cursor): HTMLElement {
  const bottlenecks = active.map(({ region, id, mtuMinutes, periods }) => {
    const byPeriod = new Map(periods.map((entry) => [entry.period, entry]));
    const entries = Array.from({ length: day.minutes / mtuMinutes }, (_, t) => byPeriod.get(t + 1));
    return {
      label: [name(id, `${region} / ${id}`)],
      mtuMinutes,
      prices: entries.map((entry) => entry?.shadowPrice ?? 0),
      flowsMw: entries.map((entry) => entry?.flow ?? null),
      worthEur: periods.reduce((total, { shadowPrice }) => total + (shadowPrice * mtuMinutes) / 60, 0),
    };
  });
  const { key, body } = list(bottlenecks, ['Constraint', 'Shadow', '€/MW'], day, cursor);
  return panel('constraints', 'Flow-based constraints', [note(`${active.length} active`), key], body);
}

/** Shows each one's hours and highest price, or at the cursor its flow and price. */
function list(all: Bottleneck[], [what, price, worth]: string[], day: Day, cursor: Cursor): Listing {
  if (all.length === 0) return { key: note(''), body: el('p', 'none', 'None in this session.') };
  const scale = strainScale(all.flatMap(({ prices }) => prices));
  const figure = (text = ''): HTMLElement => el('span', 'figure', text);
  const [extentHeading, priceHeading] = [figure(), figure()];
  const head = el(
    'div',
    'row head',
    el('span', '', what),
    hourAxis(day, 6),
    extentHeading,
    priceHeading,
    figure(worth),
  );
  cursor.watch((minute) => {
    extentHeading.textContent = minute === null ? 'Hours' : 'MW';
    priceHeading.textContent = minute === null ? 'Peak' : price;
  });
  const area = el('div', 'bottlenecks', head);
  for (const { label, mtuMinutes, prices, flowsMw, worthEur } of all.toSorted((a, b) => b.worthEur - a.worthEur)) {
    const [extent, level] = [figure(), figure()];
    const boundHours = hours((prices.filter((value) => value !== 0).length * mtuMinutes) / 60);
    const peak = Math.max(...prices.map(Math.abs));
    cursor.watch((minute) => {
      extent.textContent = minute === null ? boundHours : fixed(flowsMw[Math.floor(minute / mtuMinutes)]);
      level.textContent = fixed(minute === null ? peak : valueAt(prices, mtuMinutes, minute) || null, 2);
    });
    const heat = strip(prices.map(scale.colour));
    area.append(el('div', 'row', el('span', 'label', ...label), heat, extent, level, figure(compact(worthEur))));
  }
  area.tabIndex = 0;
  trackCursor(area, day, cursor);
  return { key: legend(scale, 'EUR/MWh'), body: area };
}
