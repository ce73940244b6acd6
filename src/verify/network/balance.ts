// Orders add up to hubs and zones, and zones to what the network carries.
import type { Mtu } from '../../market/market.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import { addOver, zeros } from '../core/periods.js';
import type { Ledger } from '../orders/ledger.js';
import { VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';
import { VERIFIED_RULES } from './rules.js';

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
}

/** What the zones send over their common boundary less what they receive, at the finest of their MTUs. */
export function netExchangeMw(inspection: Inspection, zones: number[]): number[] {
  const { market } = inspection;
  const mtu = Math.min(...zones.map((z) => market.zones[z].mtu)) as Mtu;
  const exchangeMw = zeros(market, mtu);
  for (const own of VERIFIED_RULES.flatMap((rule) => rule.exports?.(inspection, zones) ?? [])) {
    for (const [t, mw] of own.mw.entries()) addOver(exchangeMw, mtu, own.mtu, t, mw);
  }
  return exchangeMw;
}
