// Where the network held the market back: congested borders and active flow-based constraints, the worst first.
import { strainScale } from './colours.js';
import { valueAt } from './day.js';
import { el, name, note, panel } from './dom.js';
import { compact, fixed, hours } from './format.js';
import { KINDS } from './portal/border-table.js';
import { ask, type Scene } from './portal/scene.js';
import { hourAxis, legend, strip, trackCursor } from './strip.js';

interface Bottleneck {
  label: HTMLElement[];
  mtuMinutes: number;
  /** EUR/MWh in each period; 0 where it did not bind. */
  prices: number[];
  flowsMw: (number | null)[];
  /** What the list is sorted by. */
  worthEur: number;
  explain?: () => void;
}

interface Listing {
  key: HTMLElement;
  body: HTMLElement;
}

export function borders(scene: Scene): HTMLElement {
  const all = scene.portal.borders;
  const congested = all.filter(({ congestionPrice }) => congestionPrice.some((price) => price !== 0));
  const bottlenecks = congested.map((border) => ({
    label: [name(border.id, `${border.id}: ${border.from} → ${border.to}`), note(KINDS[border.kind])],
    mtuMinutes: border.mtuMinutes,
    prices: border.congestionPrice,
    flowsMw: border.flow,
    worthEur: border.congestionIncomeEur,
    explain: () => ask(scene, { border }, scene.cursor.value),
  }));
  const { key, body } = list(bottlenecks, ['Border', 'Spread', 'Income €'], scene);
  return panel('borders', 'Congested borders', [note(`${congested.length} of ${all.length}`), key], body);
}

export function constraints(scene: Scene): HTMLElement {
  const { day, portal } = scene;
  const active = portal.constraints;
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
  const { key, body } = list(bottlenecks, ['Constraint', 'Shadow', '€/MW'], scene);
  return panel('constraints', 'Flow-based constraints', [note(`${active.length} active`), key], body);
}

/** Shows each one's hours and highest price, or at the cursor its flow and price. */
function list(all: Bottleneck[], [what, price, worth]: string[], { day, cursor }: Scene): Listing {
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
  const area = el('div', 'bottlenecks', head);
  const moment = trackCursor(area, day, cursor);
  moment.watch((minute) => {
    extentHeading.textContent = minute === null ? 'Hours' : 'MW';
    priceHeading.textContent = minute === null ? 'Peak' : price;
  });
  for (const { label, mtuMinutes, prices, flowsMw, worthEur, explain } of all.toSorted(
    (a, b) => b.worthEur - a.worthEur,
  )) {
    const [extent, level] = [figure(), figure()];
    const boundHours = hours((prices.filter((value) => value !== 0).length * mtuMinutes) / 60);
    const peak = Math.max(...prices.map(Math.abs));
    moment.watch((minute) => {
      extent.textContent = minute === null ? boundHours : fixed(flowsMw[Math.floor(minute / mtuMinutes)]);
      level.textContent = fixed(minute === null ? peak : valueAt(prices, mtuMinutes, minute) || null, 2);
    });
    const heat = strip(prices.map(scale.colour));
    const row = el('div', 'row', el('span', 'label', ...label), heat, extent, level, figure(compact(worthEur)));
    if (explain) row.addEventListener('click', explain);
    area.append(row);
  }
  area.tabIndex = 0;
  return { key: legend(scale, 'EUR/MWh'), body: area };
}
