// The headline figures above a session.

import type { Kpis } from '#dist/reports/kpis/schema.js';
import { statusWords } from '#dist/reports/status-words.js';
import { el } from './dom.js';
import { compact, duration, fixed, gap, percent, words } from './format.js';

export interface Tile {
  label: string;
  value: string;
  unit?: string;
  detail: string;
  /** Needs the operator's eye. */
  alarm?: boolean;
}

export function tiles(all: Tile[]): HTMLElement {
  const elements = all.map(({ label, value, unit, detail, alarm }) =>
    el(
      'div',
      alarm ? 'tile alarm' : 'tile',
      el('dt', '', label),
      el('dd', 'value', value, ...(unit ? [el('small', '', ` ${unit}`)] : [])),
      el('dd', 'note', detail),
    ),
  );
  return el('dl', 'tiles', ...elements);
}

export function resultTiles(kpis: Kpis): HTMLElement {
  const { welfare, time, extensions, prices, convergence, curtailment } = kpis;
  const { all: rejected, blocks, freeBlocks } = kpis.paradoxicallyRejected;
  const held = blocks.count - freeBlocks.count;
  const extended = extensions.requested + extensions.automatic > 0;
  return tiles([
    {
      label: 'Welfare',
      value: compact(welfare.finalEur),
      unit: 'EUR',
      detail: `${compact(welfare.congestionIncomeEur)} congestion income`,
    },
    {
      label: 'Gap to the bound',
      value: gap(welfare.gapEur),
      unit: 'EUR',
      detail: `${words(statusWords(kpis.status, welfare.gapEur))} · ${words(kpis.search.stopReason).toLowerCase()}`,
      alarm: kpis.search.stopReason === 'solver-failure',
    },
    {
      label: 'First result',
      value: duration(time.firstResultSeconds),
      detail: `final ${duration(time.finalResultSeconds)}${extended ? ' · extended' : ''}`,
      alarm: extensions.automatic > 0,
    },
    {
      label: 'Mean price',
      value: fixed(prices.mean, 2),
      unit: 'EUR/MWh',
      detail: `${fixed(prices.min, 2)} to ${fixed(prices.max, 2)}`,
      alarm: prices.atLimitZoneHours > 0,
    },
    {
      label: 'Price convergence',
      value: percent(convergence.equalShare),
      detail: convergence.borderHours > 0 ? `spread ${fixed(convergence.meanSpread, 2)} EUR/MWh` : 'no borders',
    },
    {
      label: 'Paradoxically rejected',
      value: fixed(rejected.count),
      unit: rejected.count === 1 ? 'order' : 'orders',
      detail: held > 0 ? `${fixed(held)} by group or parent` : `${compact(rejected.volumeMwh)} MWh`,
    },
    {
      label: 'Curtailment',
      value: compact(curtailment.buyMwh + curtailment.sellMwh),
      unit: 'MWh',
      detail: curtailment.zones.join(', ') || 'none',
      alarm: curtailment.zones.length > 0,
    },
  ]);
}
