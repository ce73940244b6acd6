// Small sessions that mix every feature of the contract. A seed always gives the same session.

import { createDraw } from './draw.js';
import { addNetworkRules } from './more-network.js';
import { drawAreaBorders, drawNetwork, drawZones } from './network.js';
import { drawBooks } from './orders.js';
import { addProducts } from './products.js';

/** Returns the session and the names of the features that were drawn for it. `more` adds the rules since release 0.1. */
export function generateSession(seed, { more = false } = {}) {
  const draw = createDraw(seed);
  const zones = drawZones(draw);
  const weather = draw.pick([undefined, undefined, undefined, 'scarcity', 'over-supply', 'negative prices']);
  if (weather) draw.features.add(weather);
  const orderBooks = zones.flatMap((zone) => drawBooks(draw, zone, weather));
  const network = drawNetwork(draw, zones);
  const groups = (name, probability) =>
    ['G1', 'G2']
      .filter(() => zones.length > 1 && draw.feature(name, probability))
      .map((id) => ({ id, zones: draw.some(zones, 1).map((zone) => zone.id) }));
  const session = {
    deliveryDay: draw.deliveryDay,
    zones,
    ...network,
    orderBooks,
    balancingAreas: groups('balancing areas', 0.05),
    referenceRegions: groups('reference regions', 0.1),
    areaBorders: drawAreaBorders(draw, zones, network),
    decoupled: drawDecoupling(draw, zones, network.lines),
  };
  if (more) {
    addNetworkRules(draw, session);
    addProducts(session, seed, draw.features);
  }
  return { session, features: [...draw.features] };
}

function drawDecoupling(draw, zones, lines) {
  const alone = zones.filter(() => draw.feature('decoupled zones', 0.03));
  for (const zone of alone) zone.decouplable = true;
  const cut = lines.filter(() => draw.feature('decoupled lines', 0.04));
  return { zones: alone.map(({ id }) => id), lines: cut.map(({ id }) => id) };
}
