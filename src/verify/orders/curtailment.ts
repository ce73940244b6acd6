// Worded for a shortage, in which buyers are curtailed. Over-supply is its mirror image.

import type { Side } from '../../market/market.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import { sum, zeros } from '../core/periods.js';
import { couldSendTo, plainLines } from '../network/corridors.js';
import { forcedToExchange } from '../network/forced-exchange.js';
import { curtailedBids } from '../prices/national.js';
import { TRANSFER_MW, VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';
import { priceTakingMw } from './segments.js';

/** One side of a zone in one period. */
interface Need {
  priceTakingMw: number;
  curtailedMw: number;
  /** All that the zone's own opposite curves offer at its MTU. */
  oppositeMw: number;
  /** Net imports in a shortage, net exports in over-supply. */
  helpMw: number;
}

export function checkCurtailment(inspection: Inspection): void {
  const { market, result } = inspection;
  const forced = forcedToExchange(market);
  const lines = plainLines(market);
  for (const side of ['buy', 'sell'] as const) {
    const needs = needsOf(inspection, side);
    const field = side === 'buy' ? 'curtailedBuy' : 'curtailedSell';
    const totalsMw = needs.map((series) => series.map((need) => need.curtailedMw));
    for (const { zone, period, mw } of side === 'buy' ? curtailedBids(inspection) : []) totalsMw[zone][period] += mw;
    needs.forEach((series, z) => {
      const name = inspection.zoneName(z);
      inspection.compare('curtailed-volume', name, field, result.zones[z][field], totalsMw[z], VOLUME_MW);
      series.forEach((need, t) => {
        if (need.curtailedMw <= VOLUME_MW) return;
        if (!forced[z]) checkOwnMeans(inspection, side, z, t, need);
        if (market.zones[z].curtailment === 'local' || market.zones[z].netPosition) return;
        for (const other of couldSendTo(inspection, lines, z, t, side === 'buy' ? 1 : -1)) {
          const fault = sharingFault(inspection, side, [z, need], [other, needs[other][t]]);
          if (fault) inspection.flag(fault.rule, inPeriod(name, t), fault.detail);
        }
      });
    });
  }
}

function needsOf({ market, result }: Inspection, side: Side): Need[][] {
  const needs = market.zones.map(({ mtu }, z) =>
    zeros(market, mtu).map((_, t) => ({
      priceTakingMw: 0,
      curtailedMw: 0,
      oppositeMw: 0,
      helpMw: (side === 'buy' ? -1 : 1) * result.zones[z].netPosition[t],
    })),
  );
  market.books.forEach((book, b) => {
    const zone = market.zones[book.zone];
    book.curves.forEach((curve, k) => {
      if (curve.mtu !== zone.mtu || curve.nationalPrice !== undefined) return;
      const need = needs[book.zone][curve.period];
      if (curve.side !== side) {
        need.oppositeMw += sum(curve.quantityMw);
        return;
      }
      const mw = priceTakingMw(curve, zone);
      need.priceTakingMw += mw;
      need.curtailedMw += Math.max(0, mw - Math.max(0, result.orderBooks[b].curves[k].matched));
    });
  });
  return needs;
}

function checkOwnMeans(inspection: Inspection, side: Side, z: number, period: number, need: Need): void {
  const where = inPeriod(inspection.zoneName(z), period);
  const curtailed = `${shown(need.curtailedMw)} MW of price-taking ${side} orders is curtailed`;
  if (need.oppositeMw >= need.priceTakingMw) {
    inspection.flag(
      'local-matching',
      where,
      `${curtailed}, though its own curves could serve all ${shown(need.priceTakingMw)} MW`,
    );
  }
  if (inspection.market.zones[z].curtailment === 'local' && need.helpMw < -VOLUME_MW) {
    inspection.flag(
      'curtailment-local',
      where,
      `${curtailed}, while it ${side === 'buy' ? 'exports' : 'imports'} ${shown(-need.helpMw)} MW`,
    );
  }
}

/** Whether a zone that has room to help a curtailed `share` zone ought to do so out of its own price-taking volume. */
function sharingFault(
  inspection: Inspection,
  side: Side,
  [z, need]: [number, Need],
  [other, theirs]: [number, Need],
): { rule: string; detail: string } | undefined {
  const zone = inspection.market.zones[z];
  const neighbour = inspection.market.zones[other];
  const locallyMatched = theirs.oppositeMw >= theirs.priceTakingMw - VOLUME_MW;
  if (neighbour.netPosition || locallyMatched) return undefined;
  if (neighbour.curtailment === 'local') {
    if (Math.min(theirs.helpMw, theirs.priceTakingMw - theirs.curtailedMw, need.curtailedMw) <= TRANSFER_MW)
      return undefined;
    const trade = `${side === 'buy' ? 'imports' : 'exports'} ${shown(theirs.helpMw)} MW`;
    return {
      rule: 'curtailment-local',
      detail: `it is curtailed, while the local zone ${neighbour.id} ${trade} at its cost`,
    };
  }
  const limit = side === 'buy' ? 'maxPrice' : 'minPrice';
  // A zone with a wider limit outbids this one, unless both are curtailed.
  if (theirs.curtailedMw <= VOLUME_MW && zone[limit] !== neighbour[limit]) return undefined;
  const [ratio, theirRatio] = [need, theirs].map(({ curtailedMw, priceTakingMw }) => curtailedMw / priceTakingMw);
  if ((ratio - theirRatio) / (1 / need.priceTakingMw + 1 / theirs.priceTakingMw) <= TRANSFER_MW) return undefined;
  const detail = `its curtailment ratio is ${shown(ratio)} and that of ${neighbour.id} is ${shown(theirRatio)}, with room between them`;
  return { rule: 'curtailment-sharing', detail };
}
