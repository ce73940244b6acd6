// The rest of a session's indicators, as tables.
import type { Kpis } from '#dist/reports/kpis/schema.js';
import type { Figures } from '#dist/reports/portal/snapshot.js';
import { type Child, el, panel, table } from './dom.js';
import { compact, duration, fixed, hours, words } from './format.js';

const BLOCK_KINDS: Record<string, string | undefined> = { freeBlocks: 'Blocks passed over', blocks: 'All blocks' };

export function indicators({ products, constraints, paradoxicallyRejected }: Figures, search?: Kpis): HTMLElement {
  const used = Object.entries(products)
    .filter(([, { submitted }]) => submitted > 0)
    .map(([product, use]) => [words(product), fixed(use.submitted), fixed(use.accepted), compact(use.matchedMwh)]);
  const limits = Object.entries(constraints)
    .filter(([, { defined }]) => defined > 0)
    .map(([kind, use]) => [words(kind), fixed(use.defined), fixed(use.binding), hours(use.bindingHours)]);
  const rejected = Object.entries(paradoxicallyRejected)
    .filter(([kind, { count }]) => kind !== 'all' && count > 0)
    .sort(([a], [b]) => Number(b === 'freeBlocks') - Number(a === 'freeBlocks'))
    .map(([kind, { count, volumeMwh, meanPriceGap }]) => [
      BLOCK_KINDS[kind] ?? words(kind),
      fixed(count),
      compact(volumeMwh),
      fixed(meanPriceGap, 2),
    ]);
  return el(
    'div',
    'indicators',
    listing('products', 'Products', ['Product', 'Orders', 'Accepted', 'Matched MWh'], used),
    listing('limits', 'Network constraints', ['Kind', 'Given', 'Binding', 'Hours'], limits),
    listing('rejected', 'Paradoxically rejected', ['Product', 'Orders', 'MWh', 'Mean gap'], rejected),
    ...(search ? searchListings(search) : []),
  );
}

function searchListings({ time, rules }: Kpis): HTMLElement[] {
  const phases = Object.entries(time.phaseSeconds).map(([phase, seconds]) => [words(phase), duration(seconds)]);
  const counts = Object.entries(rules.counts).map(([rule, count]) => [words(rule), fixed(count)]);
  return [
    listing('phases', 'Time by phase', ['Phase', 'Time'], phases),
    listing('rules', 'Rules and heuristics', ['Rule', 'Uses'], counts),
  ];
}

function listing(id: string, title: string, headings: string[], rows: Child[][]): HTMLElement {
  return panel(id, title, [], rows.length > 0 ? table(headings, rows) : el('p', 'none', 'None in this session.'));
}
