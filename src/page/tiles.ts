// The headline figures above a session.

import type { Kpis } from '#dist/reports/kpis/schema.js';
import type { Figures } from '#dist/reports/portal/snapshot.js';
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

export function resultTiles(figures: Figures, kpis?: Kpis): HTMLElement {
  const { welfare, prices, convergence, curtailment } = figures;
  const { all: rejected, blocks, freeBlocks } = figures.paradoxicallyRejected;
  const held = blocks.count - freeBlocks.count;
  const free = rejected.count - held;
  const stop = kpis ? ` · ${words(kpis.search.stopReason).toLowerCase()}` : '';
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
      detail: words(statusWords(figures.status, welfare.gapEur)) + stop,
      alarm: kpis?.search.stopReason === 'solver-failure',
    },
    ...(kpis ? [timeTile(kpis)] : []),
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
      value: fixed(free),
      unit: free === 1 ? 'order' : 'orders',
      detail: held > 0 ? `${fixed(held)} more by group or parent` : `${compact(rejected.volumeMwh)} MWh`,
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

function timeTile({ time, extensions }: Kpis): Tile {
  const extended = extensions.requested + extensions.automatic > 0;
  return {
    label: 'First result',
    value: duration(time.firstResultSeconds),
    detail: `final ${duration(time.finalResultSeconds)}${extended ? ' · extended' : ''}`,
    alarm: extensions.automatic > 0,
  };
}
