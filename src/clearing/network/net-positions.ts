// The limits of `envelope.ts` on a zone's net position, and its daily ramps:
//
//   sign × change(t) − excess(t) ≤ threshold        excess ≥ 0        Σ excess ≤ allowance
import type { DailyRamp } from '../../market/market.js';
import { type Entry, LAZY } from '../../solver/program.js';
import { netPositionEntries } from '../model/balance.js';
import { type Charge, type Draft, scaled } from '../model/model.js';
import { addEnvelope, changeCharges, changeEntries, forcedMw, type Limited, shadowPrices } from './envelope.js';
import type { ClearedRule } from './rule.js';

export const netPositions: ClearedRule = {
  addRows(draft) {
    draft.market.zones.forEach(({ id, netPosition: envelope }, zone) => {
      if (!envelope) return;
      const entriesAt = (period: number): Entry[] => netPositionEntries(draft, zone, period);
      const limited: Limited = { kind: 'net-position', id, envelope, entriesAt };
      addEnvelope(
        draft,
        limited,
        () => envelope.dailyRamps?.flatMap((ramp) => addDailyRamp(draft, limited, ramp)) ?? [],
      );
    });
  },
  forcedMw: ({ zones }) => zones.flatMap(({ netPosition }) => (netPosition ? [forcedMw(netPosition)] : [])),
  publish(model, _, { duals }, result) {
    model.market.zones.forEach(({ mtu, netPosition }, zone) => {
      if (netPosition) result.zones[zone].netPositionShadowPrice = shadowPrices(model, netPosition, mtu, duals);
    });
  },
};

function addDailyRamp(draft: Draft, limited: Limited, { sign, thresholdMw, allowanceMw }: DailyRamp): Charge[] {
  const { program, reachMw } = draft;
  const { kind, id, envelope } = limited;
  const { previousMw } = envelope;
  const verb = sign > 0 ? 'rise' : 'fall';
  const from = previousMw === undefined ? '' : `, from yesterday's ${previousMw} MW`;
  const describe = (): string => `may ${verb} by ${allowanceMw} MW a day beyond ${thresholdMw} MW a period${from}`;
  // Period 1's excess is shifted by this, so that a bound rules out idling only where the allowance cannot cover it.
  const shiftMw = previousMw === undefined ? 0 : Math.min(0, thresholdMw + sign * previousMw);
  const total: Entry[] = [];
  const charges = envelope.minMw.flatMap((_, period): Charge[] => {
    if (period === 0 && previousMw === undefined) return [];
    const lower = period === 0 ? shiftMw : 0;
    const excess = program.addColumn({ lower, upper: Math.min(lower + allowanceMw, reachMw) });
    total.push([excess, 1]);
    const freeMw = thresholdMw + (period === 0 ? sign * (previousMw ?? 0) : 0) - lower;
    const slack = program.addRow(
      [...scaled(changeEntries(limited, period), sign), [excess, -1]],
      -Infinity,
      freeMw,
      LAZY,
    );
    draft.labels.set(slack, { kind, id, period: period + 1, describe });
    return changeCharges(period, slack, sign);
  });
  draft.labels.set(program.addRow(total, -Infinity, allowanceMw + shiftMw), { kind, id, period: 1, describe });
  return charges;
}
