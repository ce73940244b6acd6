// Orders add up to hubs and zones, and zones to what the network carries.
import type { Mtu } from '../market/market.js';
import { positionsOf } from './flow-based.js';
import { type Inspection, inPeriod } from './inspection.js';
import type { Ledger } from './ledger.js';
import { addOver, zeros } from './periods.js';
import { VOLUME_MW } from './tolerances.js';
import { shown } from './violation.js';

export function checkBalances(inspection: Inspection, ledger: Ledger): void {
  const { market, result } = inspection;
  market.books.forEach((book, b) => {
    const where = `hub ${inspection.bookName(book)}`;
    inspection.compare(
      'hub-position',
      where,
      'netPosition',
      result.hubs[b].netPosition,
      ledger.hubPositionsMw[b],
      VOLUME_MW,
    );
  });
  market.zones.forEach((zone, z) => {
    const where = inspection.zoneName(z);
    const { matchedBuy, matchedSell, netPosition } = result.zones[z];
    const { buy, sell } = ledger.zones[z].matchedMw;
    inspection.compare('matched-volume', where, 'matchedBuy', matchedBuy, buy, VOLUME_MW);
    inspection.compare('matched-volume', where, 'matchedSell', matchedSell, sell, VOLUME_MW);
    inspection.compare(
      'zone-position',
      where,
      'netPosition',
      netPosition,
      sell.map((mw, t) => mw - buy[t]),
      VOLUME_MW,
    );
    if (zone.decoupled)
      inspection.compare('decoupling', where, 'netPosition', netPosition, zeros(market, zone.mtu), VOLUME_MW);
    netExchangeMw(inspection, [z]).forEach((mw, t) => {
      if (Math.abs(mw - netPosition[t]) <= VOLUME_MW) return;
      const detail = `its net position is ${shown(netPosition[t])} MW, but its exports less imports are ${shown(mw)}`;
      inspection.flag('balance', inPeriod(where, t), detail);
    });
  });
  for (const area of market.balancingAreas) {
    netExchangeMw(inspection, area.zones).forEach((mw, t) => {
      if (Math.abs(mw) <= VOLUME_MW) return;
      inspection.flag(
        'balancing-area',
        inPeriod(`balancing area ${area.id}`, t),
        `its net exchange is ${shown(mw)} MW`,
      );
    });
  }
}

/** What the zones send over their common boundary less what they receive, at the finest of their MTUs. */
function netExchangeMw(inspection: Inspection, zones: number[]): number[] {
  const { market, result } = inspection;
  const mtu = Math.min(...zones.map((z) => market.zones[z].mtu)) as Mtu;
  const exchangeMw = zeros(market, mtu);
  market.lines.forEach((line, l) => {
    const outward = Number(zones.includes(line.from)) - Number(zones.includes(line.to));
    if (outward === 0) return;
    result.lines[l].flow.forEach((flowMw, t) => {
      const sentMw = outward * flowMw;
      addOver(exchangeMw, mtu, line.mtu, t, sentMw > 0 ? sentMw : (1 - line.loss) * sentMw);
    });
  });
  market.regions.forEach((region, r) => {
    positionsOf(inspection, r).forEach((series, k) => {
      if (zones.includes(region.zones[k]))
        for (const [t, mw] of series.entries()) addOver(exchangeMw, mtu, region.mtu, t, mw);
    });
  });
  return exchangeMw;
}
