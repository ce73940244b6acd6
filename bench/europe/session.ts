// A synthetic all-Europe session of any size.
import type { Session } from '../../dist/market/session.js';
import { drawHubs } from './curves.js';
import { DEFAULT_SETTINGS, drawDay, type Settings } from './day.js';
import { addLongTerm, addStorage } from './extras.js';
import { MAX_PRICE, MIN_PRICE, REGIONS } from './map.js';
import { drawLines, drawRegion, VIRTUAL_ZONES } from './network.js';
import { addBlocks, addComplexOrders } from './orders.js';
import { stress } from './stress.js';

export function europeSession(settings: Partial<Settings> = {}): Session {
  const day = drawDay({ ...DEFAULT_SETTINGS, ...settings });
  const hubs = drawHubs(day);
  addBlocks(day, hubs);
  addComplexOrders(day, hubs);
  const lines = drawLines(day);
  const flowBased = REGIONS.map((region) => drawRegion(day, region));
  if (day.settings.stressed) stress(hubs, lines, flowBased);
  const orderBooks = hubs.map(({ nemo, area, ...orders }) => ({ nemo, zone: area.id, ...orders }));
  if (day.settings.longTerm) addLongTerm(day, flowBased);
  addStorage(day, orderBooks);

  const limits = { minPrice: MIN_PRICE, maxPrice: MAX_PRICE };
  return {
    deliveryDay: '2026-03-11',
    zones: [
      ...day.areas.map(({ id, mtu }) => ({ id, mtuMinutes: mtu, ...limits })),
      ...VIRTUAL_ZONES.map(({ id }) => ({ id, mtuMinutes: day.settings.mtu, ...limits, virtual: true })),
    ],
    lines,
    flowBased,
    orderBooks,
  };
}
