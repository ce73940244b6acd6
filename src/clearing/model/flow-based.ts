// A flow-based region: a position for each zone, with
//
//   Σ position = 0        Σ PTDF × position ≤ RAM − preload
//
// Outside plain mode the positions are also split into border exchanges, and each constraint gets a second form:
//
//   Σ exchange × max(0, PTDF from − PTDF to) ≤ RAM − preload
//
// Its duals make every exchange run from cheap to dear. It always holds in bilateral mode; in intuitive mode
// `settle/intuitive.ts` switches it on where needed. Constraint rows are in MWh, so their duals are in EUR/MWh.
import { hoursOf, periodCount } from '../../market/calendar.js';
import type { Constraint, Region } from '../../market/market.js';
import type { Entry, Program } from '../../solver/program.js';
import { inject, rowsUnder } from './balance.js';
import { type Draft, flowEntries, type Label, type LineColumns, type RegionPeriod, scaled } from './model.js';

export function addRegion(draft: Draft, region: Region): void {
  const { program, market } = draft;
  const periods = Array.from(
    { length: periodCount(market, region.mtu) },
    (_: unknown, period: number): RegionPeriod => {
      const positions = region.zones.map((zone: number): number => {
        const { id, decoupled } = market.zones[zone];
        const reachMw = decoupled ? 0 : draft.reachMw;
        const column = program.addColumn({ lower: 0 - reachMw, upper: reachMw });
        inject(draft.networkEntries, rowsUnder(draft, zone, region.mtu, period), column, -1);
        if (decoupled) draft.labels.set(column, { kind: 'zone', id, period: period + 1, describe: () => 'decoupled' });
        return column;
      });
      return { positions, exchanges: [], constraints: [] };
    },
  );
  draft.regions.push(periods);
  draft.later.push((): void => {
    const firstGroup = program.rowCount + 1;
    for (const at of periods) {
      const positions = at.positions.map((column: number): Entry[] => [[column, 1]]);
      if (region.mode !== 'plain') at.exchanges = addExchanges(program, region, positions, draft.reachMw);
      else
        program.addRow(
          weighted(at.positions, (): number => hoursOf(region.mtu)),
          0,
          0,
        );
    }
    region.constraints.forEach((constraint: Constraint, index: number): void => {
      addConstraint(draft, region, index, periods[constraint.period], firstGroup + constraint.period);
    });
  });
}

function weighted(columns: number[], weight: (k: number) => number): Entry[] {
  return columns.map((column: number, k: number): Entry => [column, weight(k)]);
}

/** position = Σ exchanges out − Σ exchanges in. An intuitive border has a column for each direction. */
export function addExchanges(program: Program, region: Region, positions: Entry[][], reachMw: number): LineColumns[] {
  const sums = positions.map((entries: Entry[]): Entry[] => scaled(entries, -1));
  const exchanges = region.borders.map(({ from, to, intuitive }): LineColumns => {
    const forward = program.addColumn({ lower: intuitive ? 0 : -reachMw, upper: reachMw });
    const columns = { forward, backward: intuitive ? program.addColumn({ lower: 0, upper: reachMw }) : undefined };
    sums[region.zones.indexOf(from)].push(...flowEntries(columns, 1));
    sums[region.zones.indexOf(to)].push(...flowEntries(columns, -1));
    return columns;
  });
  for (const entries of sums) program.addRow(entries, 0, 0);
  return exchanges;
}

function addConstraint(draft: Draft, region: Region, index: number, at: RegionPeriod, group: number): void {
  const { id, period, ramMw, preloadMw, ptdf } = region.constraints[index];
  const hours = hoursOf(region.mtu);
  const marginMwh = (ramMw - preloadMw) * hours;
  const add = (entries: Entry[], upper: number, form: string): number => {
    const slack = draft.program.addRow(entries, -Infinity, upper, group);
    const describe = (): string =>
      `RAM ${ramMw} MW${preloadMw === 0 ? '' : `, ${Number(preloadMw.toFixed(6))} MW of it taken`}${form}`;
    const label: Label = { kind: 'flow-based', id: `${region.id}/${id}`, period: period + 1, describe };
    draft.labels.set(slack, label);
    return slack;
  };
  const bilateral = region.mode === 'bilaterally-intuitive';
  const loads = at.exchanges.flatMap(({ forward, backward }: LineColumns, border: number): Entry[] => {
    const { from, to } = region.borders[border];
    const load = (ptdf[region.zones.indexOf(from)] - ptdf[region.zones.indexOf(to)]) * hours;
    return backward === undefined ? [[forward, load]] : [[load > 0 ? forward : backward, Math.abs(load)]];
  });
  // In bilateral mode the second form implies the first, whose dual could only blur the prices.
  const slack = add(
    weighted(at.positions, (k: number): number => ptdf[k] * hours),
    bilateral ? Infinity : marginMwh,
    '',
  );
  const noReliefSlack =
    region.mode === 'plain' ? undefined : add(loads, bilateral ? marginMwh : Infinity, ', with no relief counted');
  at.constraints.push({ index, slack, noReliefSlack });
}
