// Curves: one column of net supply x for each zone, MTU and period, at the cost ∫ price(x) dx × hours.
// Price-taking volume has columns of its own, so that the curtailment rules can bound it:
//
//   served ≥ volume                      where the zone's own opposite curves reach that far (local matching)
//   served ≥ own opposite curves         otherwise, in a `local` zone
//
// A network that forces exchanges may not allow that. The model is then built without these bounds, and
// `settle/curtailment.ts` comes as near to them as it can.

import { hoursOf } from '../../market/calendar.js';
import type { Curve, Side, Zone } from '../../market/market.js';
import type { BookResult, Result } from '../../market/result.js';
import { clamp, LAZY } from '../../solver/program.js';
import { inject, netPositionEntries, rowsUnder } from '../model/balance.js';
import { mergeCurves } from '../model/merge.js';
import {
  type AuctionModel,
  type CurveNode,
  type Draft,
  limitOf,
  type PriceTaker,
  scaled,
  signOf,
} from '../model/model.js';
import { addNationalDemand } from '../model/national.js';
import { addPlainMeans } from '../pricing/national.js';
import type { HubLedger } from '../publish/ledger.js';
import { round } from '../publish/round.js';
import { addSharing, leastCurtailment, poolsOf } from '../ties/sharing.js';
import { holdCoarseCurves, Withdrawals } from './coarse-curves.js';
import type { ClearedProduct, NameQuantity } from './product.js';

const SIDES: readonly Side[] = ['buy', 'sell'];

export const curves: ClearedProduct = {
  add(draft) {
    addCurves(draft);
    addNationalDemand(draft);
  },
  offers(book, report) {
    for (const { mtu, period, quantityMw } of book.curves) for (const mw of quantityMw) report(mtu, period, mw);
  },
  priceWishes: addPlainMeans,
  withholding: (model) => new Withdrawals(model),
  volumeTies(model, tied) {
    holdCoarseCurves(model, tied);
    const takers = model.takers.filter(({ column }) => tied.face.upper[column] > tied.face.lower[column]);
    return {
      'least-curtailment': leastCurtailment(model, takers),
      'curtailment-sharing': addSharing(model, tied.program, poolsOf(model, takers), tied.start),
    };
  },
  quantities: nameQuantities,
  publish: (ledger) => ({ curves: ledger.book.curves.map((curve) => publishCurve(ledger, curve)) }),
  readPublished,
};

function addCurves(draft: Draft): void {
  const groups = new Map<number, { zone: number; curves: Curve[] }>();
  for (const { zone, curves } of draft.market.books) {
    for (const curve of curves) {
      if (curve.nationalPrice !== undefined) continue;
      const key = (zone * 64 + curve.mtu) * 128 + curve.period;
      const group = groups.get(key) ?? { zone, curves: [] };
      groups.set(key, group);
      group.curves.push(curve);
    }
  }
  for (const [, { zone, curves }] of [...groups].sort((a, b): number => a[0] - b[0])) {
    const own = draft.market.zones[zone];
    if (curves[0].mtu === own.mtu) {
      for (const side of SIDES) addPriceTaker(draft, zone, curves, side);
      addNode(draft, zone, curves, undefined);
    } else {
      for (const side of SIDES) addNode(draft, zone, onSide(curves, side), side);
    }
  }
}

function onSide(curves: Curve[], side: Side): Curve[] {
  return curves.filter((curve: Curve): boolean => curve.side === side);
}

function takesPrice(zone: Zone, curve: Curve): boolean {
  const limit = limitOf(zone, curve.side);
  return curve.mtu === zone.mtu && curve.startPrice[0] === limit && curve.endPrice[0] === limit;
}

function addNode(draft: Draft, zone: number, curves: Curve[], coarseSide: Side | undefined): void {
  if (curves.length === 0) return;
  const { mtu, period } = curves[0];
  const members = curves.map((curve: Curve): CurveNode['members'][number] => ({
    curve,
    firstSegment: takesPrice(draft.market.zones[zone], curve) ? 1 : 0,
  }));
  const merged = mergeCurves(members, hoursOf(mtu));
  if (!merged) return;
  const { curve, offsetEur } = merged;
  const column = draft.program.addColumn({ lower: curve.lower, upper: curve.upper, curve });
  draft.offsetEur += offsetEur;
  inject(draft.orderEntries, rowsUnder(draft, zone, mtu, period), column, 1);
  draft.nodes.push({ zone, mtu, period, column, members, coarseSide });
}

function addPriceTaker(draft: Draft, zone: number, all: Curve[], side: Side): void {
  const own = draft.market.zones[zone];
  const curves = onSide(all, side).filter((curve: Curve): boolean => takesPrice(own, curve));
  if (curves.length === 0) return;
  const { period } = curves[0];
  let volumeMw = 0;
  let oppositeMw = 0;
  for (const curve of curves) volumeMw += curve.quantityMw[0];
  for (const curve of all) if (curve.side !== side) for (const mw of curve.quantityMw) oppositeMw += mw;
  const selfSufficient = oppositeMw >= volumeMw - 1e-9;
  const local = own.curtailment === 'local';
  const reservedMw = selfSufficient ? volumeMw : local ? oppositeMw : 0;
  const cost = signOf(side) * limitOf(own, side) * hoursOf(own.mtu);
  const column = draft.program.addColumn({ lower: draft.reserves ? reservedMw : 0, upper: volumeMw, cost });
  inject(draft.orderEntries, rowsUnder(draft, zone, own.mtu, period), column, signOf(side));
  const taker: PriceTaker = { zone, period, side, column, volumeMw, reservedMw, curves, exportSlack: undefined };
  draft.takers.push(taker);
  if (!local || selfSufficient) return;
  draft.later.push((): void => {
    const entries = scaled(netPositionEntries(draft, zone, period), signOf(side));
    taker.exportSlack = draft.program.addRow(entries, -Infinity, Infinity, LAZY);
  });
}

function nameQuantities(model: AuctionModel, name: NameQuantity): void {
  const { zones } = model.market;
  for (const { zone, side, period, column, exportSlack } of model.takers) {
    name('price-taking', [zones[zone].id, side], period, column);
    name('net-position', [zones[zone].id], period, exportSlack, signOf(side));
  }
  for (const { zone, mtu, period, column, coarseSide } of model.nodes) {
    if (coarseSide) name('coarse-curves', [zones[zone].id, coarseSide, `${mtu}`], period, column, signOf(coarseSide));
  }
  for (const { national, period, demands } of model.national) {
    for (const { zone, column } of demands) name('national-demand', [national.id, zones[zone].id], period, column);
  }
}

function publishCurve(ledger: HubLedger, curve: Curve): BookResult['curves'][number] {
  const matchedMw = ledger.solution.matchedMw.get(curve) ?? 0;
  let [offeredMw, askedEurPerHour] = [0, 0];
  for (let k = 0; k < curve.quantityMw.length; k++) {
    const takenMw = Math.min(Math.max(matchedMw - offeredMw, 0), curve.quantityMw[k]);
    const rise = ((curve.endPrice[k] - curve.startPrice[k]) * takenMw) / curve.quantityMw[k];
    askedEurPerHour += takenMw * (curve.startPrice[k] + rise / 2);
    offeredMw += curve.quantityMw[k];
  }
  ledger.trade(curve, curve.period, matchedMw, askedEurPerHour);
  return {
    id: curve.id,
    matched: round(Math.max(matchedMw, 0)),
    unmatched: round(Math.max(offeredMw - matchedMw, 0)),
  };
}

function readPublished(model: AuctionModel, { orderBooks, zones }: Result, values: Float64Array): void {
  const matchedMw = new Map<Curve, number>();
  model.market.books.forEach(({ curves }, b) => {
    for (const [k, curve] of curves.entries()) matchedMw.set(curve, orderBooks[b].curves[k].matched);
  });
  for (const { column, members } of model.nodes) {
    for (const { curve, firstSegment } of members) {
      const takingMw = firstSegment > 0 ? curve.quantityMw[0] : 0;
      values[column] += signOf(curve.side) * Math.max(0, (matchedMw.get(curve) ?? 0) - takingMw);
    }
  }
  for (const { zone, period, side, column, volumeMw } of model.takers) {
    const curtailedMw = zones[zone][side === 'buy' ? 'curtailedBuy' : 'curtailedSell'][period];
    values[column] = clamp(volumeMw - curtailedMw, 0, volumeMw);
  }
}
