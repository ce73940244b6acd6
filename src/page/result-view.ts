// A result: the same panels in the service's page and in a file.
import type { Overview } from '#dist/reports/kpis/overview-schema.js';
import type { Kpis } from '#dist/reports/kpis/schema.js';
import type { Figures } from '#dist/reports/portal/snapshot.js';
import { board } from './board.js';
import { loadChoices } from './choices.js';
import { borders, constraints } from './congestion.js';
import { el } from './dom.js';
import { GapChart } from './gap-chart.js';
import { indicators } from './indicators.js';
import { priceMap } from './map/map.js';
import { borderTable } from './portal/border-table.js';
import { inspector } from './portal/inspector.js';
import { priceTable } from './portal/price-table.js';
import { realZones, type Scene } from './portal/scene.js';
import { timeBar } from './portal/time-bar.js';
import { warningList } from './portal/warnings.js';
import { resultTiles } from './tiles.js';
import { zoneChart } from './zone-chart.js';

/** The table of so few is narrow, and the strips fit beside it. */
const FEW_ZONES = 7;

/** How the result was found, which only the service knows. */
export interface Search {
  kpis: Kpis;
  progress: Overview['progress'];
}

/** Without `figures`, for a reader who may not see the indicators. */
export function resultView(scene: Scene, figures?: Figures, search?: Search): HTMLElement[] {
  const { portal, removed } = scene;
  const choices = loadChoices(portal.zones);
  const charts = (['price', 'netPosition'] as const).map((measure) => zoneChart(measure, scene, choices.picks));
  const joined = portal.borders.length > 0;
  const [prices, flows, zones] = [priceTable(scene), joined ? [borderTable(scene)] : [], board(scene, choices)];
  const bottlenecks = [
    ...(joined ? [borders(scene)] : []),
    ...(portal.zones.some(({ region }) => region !== null) ? [constraints(scene)] : []),
  ];
  const tables =
    realZones(portal).length <= FEW_ZONES
      ? [beside(prices, [...flows, zones, ...bottlenecks])]
      : [beside(prices, flows), beside(zones, bottlenecks)];
  const panels = el(
    'div',
    'panels',
    el('div', 'glance', priceMap(scene), el('div', 'charts', ...charts)),
    ...(figures ? [resultTiles(figures, search?.kpis)] : []),
    ...tables,
  );
  if (search) {
    const gapChart = new GapChart(removed);
    gapChart.show(search.progress);
    panels.append(gapChart.element);
  }
  if (figures) panels.append(indicators(figures, search?.kpis));
  return [...warningList(portal), timeBar(scene), el('div', 'portal', panels, inspector(scene))];
}

/** Side by side where there is room. */
function beside(panel: HTMLElement, stack: HTMLElement[]): HTMLElement {
  return el('div', 'pair', panel, ...(stack.length > 0 ? [el('div', 'stack', ...stack)] : []));
}
