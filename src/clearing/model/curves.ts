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
import { LAZY } from '../../solver/program.js';
import { inject, netPositionEntries, rowsUnder } from './balance.js';
import { mergeCurves } from './merge.js';
import { type CurveNode, type Draft, type PriceTaker, scaled, signOf } from './model.js';

const SIDES: readonly Side[] = ['buy', 'sell'];

export function addCurves(draft: Draft): void {
  const groups = new Map<number, { zone: number; curves: Curve[] }>();
  for (const { zone, curves } of draft.market.books) {
    for (const curve of curves) {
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

export function limitOf(zone: Zone, side: Side): number {
  return side === 'buy' ? zone.maxPrice : zone.minPrice;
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
