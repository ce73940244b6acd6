// Turns an ordinary day into a hard one. It draws nothing, so the rest of the session stays as it was.
import type { Side } from '../../dist/market/market.js';
import type { LineInput, RegionInput } from '../../dist/market/session.js';
import type { Hub } from './curves.js';
import { middleHour } from './day.js';
import { MAX_PRICE } from './map.js';
import { firstHubIn } from './orders.js';
import { round } from './random.js';

/** More than each zone can produce and import. LV and LT share a line; BE is flow-based. */
const EVENING_DEMAND_MW = { LV: 3000, LT: 4000, BE: 15_000 };
const SOLAR_ZONES = ['DE', 'NL', 'DK1', 'ES', 'PT'];
/** Each step's price, and its size as a share of the zone's traded volume. */
const SOLAR_STEPS = [
  [-80, 0.4],
  [-25, 0.4],
  [-5, 0.6],
];
const LINE_TERMS: Record<string, Partial<LineInput>> = {
  'NO2-NL': { tariff: 0.5, minStableFlow: 30 },
  'NO2-DE': { tariff: 0.5 },
  'SE4-DE': { tariff: 0.8, minStableFlow: 40 },
  'SE4-PL': { minStableFlow: 60 },
  'SARD-CSUD': { minStableFlow: 50 },
  'SUD-GR': { tariff: 1, minStableFlow: 50 },
  'ES-FR': { tariff: 0.3 },
};
const INTUITIVE_REGION = 'Nordic';

export function stress(hubs: Hub[], lines: LineInput[], regions: RegionInput[]): void {
  for (const [zone, mw] of Object.entries(EVENING_DEMAND_MW)) {
    addCurves(firstHubIn(hubs, zone), 'peak', 'buy', [18, 20], [[MAX_PRICE, mw]]);
  }
  for (const hub of SOLAR_ZONES.map((zone) => firstHubIn(hubs, zone))) {
    const steps = SOLAR_STEPS.map(([price, share]) => [price, round(share * hub.area.tradedGw * 1000, 1)]);
    addCurves(hub, 'solar', 'sell', [11, 15], steps);
  }
  for (const [index, order] of hubs.flatMap(({ complexOrders }) => complexOrders).entries()) {
    const [[cheapestPrice]] = order.periods[0].steps;
    if (index % 2 === 1) order.variableTerm = round(cheapestPrice * 1.05, 2);
  }
  for (const line of lines) Object.assign(line, LINE_TERMS[line.id]);
  for (const region of regions) if (region.id === INTUITIVE_REGION) region.mode = 'intuitive';
}

function addCurves({ area, curves }: Hub, name: string, side: Side, hours: number[], steps: number[][]): void {
  for (let period = 1; period <= 1440 / area.mtu; period++) {
    const hour = middleHour(period, area.mtu);
    if (hour > hours[0] && hour < hours[1]) curves.push({ id: `${name}-${period}`, side, period, steps });
  }
}
