// A completed session.
import type { Overview } from '#dist/reports/kpis/overview-schema.js';
import type { Kpis } from '#dist/reports/kpis/schema.js';
import { board } from './board.js';
import { loadChoices } from './choices.js';
import { borders, constraints } from './congestion.js';
import { Day } from './day.js';
import { el } from './dom.js';
import { GapChart } from './gap-chart.js';
import { indicators } from './indicators.js';
import { Signal } from './signal.js';
import { resultTiles } from './tiles.js';
import { zoneChart } from './zone-chart.js';

const FEW_ZONES = 12;

export function resultView(kpis: Kpis, overview: Overview, removed: AbortSignal): HTMLElement[] {
  const { zones } = overview;
  const day = new Day(overview);
  const cursor = new Signal<number | null>(null);
  const choices = loadChoices(zones);
  const context = { zones, day, cursor, picks: choices.picks, removed };
  const gapChart = new GapChart(removed);
  gapChart.show(overview.progress);
  const network = [borders(overview.borders, day, cursor)];
  if (kpis.size.flowBasedRegions > 0) network.push(constraints(overview.constraints, day, cursor));
  const desk = el(
    'div',
    zones.length <= FEW_ZONES ? 'desk few' : 'desk',
    board(zones, day, cursor, choices),
    el('div', 'column charts', zoneChart('price', context), zoneChart('netPosition', context), gapChart.element),
    el('div', 'column network', ...network),
  );
  return [resultTiles(kpis), desk, indicators(kpis)];
}
