import type { Envelope, Market } from '../market/market.js';
import { DisjointSets } from '../solver/disjoint-sets.js';

/** For each zone, whether its connected network forbids a day without any exchange. */
export function forcedToExchange(market: Market): boolean[] {
  const { zones, lines, lineSets, regions } = market;
  const network = new DisjointSets(zones.length);
  const forced = [...zones.keys()].filter((z) => forbidsZero(zones[z].netPosition));
  const tie = (members: number[], forces: boolean): void => {
    for (const zone of members) network.join(zone, members[0]);
    if (forces) forced.push(...members);
  };
  for (const { from, to, envelope, decoupled } of lines) if (!decoupled) tie([from, to], forbidsZero(envelope));
  for (const { members, envelope } of lineSets) {
    const coupled = members.map(({ line }) => lines[line]).filter(({ decoupled }) => !decoupled);
    tie(
      coupled.map(({ from }) => from),
      forbidsZero(envelope),
    );
  }
  for (const region of regions) {
    tie(
      region.zones.filter((z) => !zones[z].decoupled),
      region.constraints.some(({ preloadMw, ramMw }) => preloadMw > ramMw),
    );
  }
  const roots = new Set(forced.map((zone) => network.find(zone)));
  return zones.map((_, z) => roots.has(network.find(z)));
}

function forbidsZero(envelope: Envelope | undefined): boolean {
  if (!envelope) return false;
  const { minMw, maxMw, rampUpMw, rampDownMw, previousMw, nominationMw, minStableMw } = envelope;
  return nominationMw.some((level, t) => {
    const change = level - (t > 0 ? nominationMw[t - 1] : (previousMw ?? level));
    const unstable = level !== 0 && Math.abs(level) < minStableMw[t];
    return minMw[t] > 0 || maxMw[t] < 0 || change > rampUpMw[t] || -change > rampDownMw[t] || unstable;
  });
}
