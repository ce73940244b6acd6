// What the viewer chose to look at. It carries over from one session to the next, and across reloads.
import type { ZoneOverview } from '#dist/reports/kpis/overview-schema.js';
import { LINES } from './colours.js';
import { valueAt } from './day.js';
import { recall, remember } from './memory.js';
import { Signal } from './signal.js';

/** One place for each line colour, so that a zone keeps its colour while others come and go. */
export type Picks = (string | null)[];

export interface Choices {
  picks: Signal<Picks>;
  measure: Signal<'price' | 'netPosition'>;
  order: Signal<'region' | 'price'>;
  showVirtual: Signal<boolean>;
}

const DEFAULT_PICKS = 5;

export function loadChoices(zones: ZoneOverview[]): Choices {
  const ids = new Set<unknown>(zones.map(({ id }) => id));
  const knownPicks = (saved: unknown): Picks => {
    const picks: Picks = LINES.map((_, place) => (Array.isArray(saved) && ids.has(saved[place]) ? saved[place] : null));
    return picks.some((id) => id !== null) ? picks : contrasting(zones);
  };
  return {
    picks: remembered('picks', knownPicks),
    measure: remembered('measure', (saved) => (saved === 'netPosition' ? saved : 'price')),
    order: remembered('order', (saved) => (saved === 'price' ? saved : 'region')),
    showVirtual: remembered('showVirtual', (saved) => saved === true),
  };
}

/** With every colour in use, a new pick takes the last one's. */
export function toggled(picks: Picks, id: string): Picks {
  if (picks.includes(id)) return picks.with(picks.indexOf(id), null);
  return picks.with(picks.indexOf(null), id);
}

/** The largest trader, and then each time the zone whose prices lie furthest from those of all picked so far. */
function contrasting(zones: ZoneOverview[]): Picks {
  const tradeMw = (zone: ZoneOverview): number => valueAt(zone.netPosition.map(Math.abs), zone.mtuMinutes, null);
  const candidates = zones.filter(({ virtual }) => !virtual).sort((a, b) => tradeMw(b) - tradeMw(a));
  const picked = candidates.slice(0, 1);
  while (picked.length < DEFAULT_PICKS) {
    const distances = candidates.map((zone) => Math.min(...picked.map((other) => priceDistance(zone, other))));
    const furthest = Math.max(0, ...distances);
    if (furthest === 0) break;
    picked.push(candidates[distances.indexOf(furthest)]);
  }
  return LINES.map((_, place) => picked.at(place)?.id ?? null);
}

function priceDistance(a: ZoneOverview, b: ZoneOverview): number {
  const [fine, coarse] = a.mtuMinutes < b.mtuMinutes ? [a, b] : [b, a];
  const gaps = fine.price.map((price, t) => price - valueAt(coarse.price, coarse.mtuMinutes, t * fine.mtuMinutes));
  return valueAt(gaps.map(Math.abs), fine.mtuMinutes, null);
}

function remembered<T>(key: string, revive: (saved: unknown) => T): Signal<T> {
  const initial = revive(recall(key));
  const signal = new Signal(initial);
  let changed = false;
  signal.watch((value) => {
    changed ||= value !== initial;
    if (changed) remember(key, value);
  });
  return signal;
}
