// Limits on sums of exchanges: a line set's Σ sign × flow, a zone's net position, and a balancing area's
//
//   Σ sent out − Σ received in + Σ its zones' flow-based positions = 0
import { finest, periodCount } from '../../market/calendar.js';
import type { Mtu, ZoneGroup } from '../../market/market.js';
import type { Entry } from '../../solver/program.js';
import { netPositionEntries } from './balance.js';
import { addRamps, addRange, addStableFlow, type Limited } from './envelope.js';
import { type Draft, flowEntries } from './model.js';

function addEnvelope(draft: Draft, limited: Limited): void {
  addRange(draft, limited);
  addRamps(draft, limited);
  addStableFlow(draft, limited);
}

/** The period of a coarser MTU that holds a finer one. */
export function coarsePeriod(period: number, fine: Mtu, coarse: Mtu): number {
  return Math.floor((period * fine) / coarse);
}

export function addLineSets(draft: Draft): void {
  for (const { id, mtu, members, envelope } of draft.market.lineSets) {
    const entriesAt = (period: number): Entry[] =>
      members.flatMap(({ line, sign }): Entry[] =>
        flowEntries(draft.lines[line][coarsePeriod(period, mtu, draft.market.lines[line].mtu)], sign),
      );
    addEnvelope(draft, { kind: 'line-set', id, envelope, entriesAt });
  }
}

export function addNetPositionLimits(draft: Draft): void {
  draft.market.zones.forEach(({ id, netPosition: envelope }, zone: number): void => {
    const entriesAt = (period: number): Entry[] => netPositionEntries(draft, zone, period);
    if (envelope) addEnvelope(draft, { kind: 'net-position', id, envelope, entriesAt });
  });
}

export function addBalancingArea(draft: Draft, { id, zones }: ZoneGroup): void {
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
