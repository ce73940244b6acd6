import type { Market } from '../../market/market.js';

/**
 * The zone that stands for this one in ENTSO-E documents. A virtual zone with no EIC of its own is a converter
 * station inside the one real zone that it borders in its flow-based region.
 */
export function publishedZone(market: Market, zone: number): number {
  const { eic, virtual } = market.zones[zone];
  if (eic !== undefined || !virtual) return zone;
  const hosts = market.regions
    .flatMap(({ borders }) => borders)
    .flatMap(({ from, to }) => (from === zone ? [to] : to === zone ? [from] : []))
    .filter((neighbour) => !market.zones[neighbour].virtual);
  return hosts.length === 1 ? hosts[0] : zone;
}

export const DEFAULT_SENDER_EIC = '00X-DAYAHEAD---0';
