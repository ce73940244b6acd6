// For each balancing area and period:
//
//   Σ sent out − Σ received in + Σ its zones' flow-based positions = 0
import { finest, periodCount } from '../../market/calendar.js';
import type { Mtu, ZoneGroup } from '../../market/market.js';
import type { Entry } from '../../solver/program.js';
import { coarsePeriod, netPositionEntries } from '../model/balance.js';
import { type Draft, flowEntries } from '../model/model.js';
import type { ClearedRule } from './rule.js';

export const balancingAreas: ClearedRule = {
  addRows(draft) {
    for (const area of draft.market.balancingAreas) addBalancingArea(draft, area);
  },
};

function addBalancingArea(draft: Draft, { id, zones }: ZoneGroup): void {
  const { market } = draft;
  const inner = new Set<number>();
  market.lines.forEach(({ from, to }, line: number): void => {
    if (!zones.includes(from) || !zones.includes(to)) return;
    for (const columns of draft.lines[line]) for (const [column] of flowEntries(columns)) inner.add(column);
  });
  const mtu = finest(zones.map((zone: number): Mtu => market.zones[zone].mtu));
  for (let period = 0; period < periodCount(market, mtu); period++) {
    const entries = zones
      .flatMap((zone: number): Entry[] =>
        netPositionEntries(draft, zone, coarsePeriod(period, mtu, market.zones[zone].mtu)),
      )
      .filter(([column]: Entry): boolean => !inner.has(column));
    if (entries.length === 0) continue;
    const describe = (): string => 'has to balance on its own';
    draft.labels.set(draft.program.addRow(entries, 0, 0), { kind: 'balancing-area', id, period: period + 1, describe });
  }
}
