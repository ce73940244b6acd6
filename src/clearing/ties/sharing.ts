// Curtailment sharing. With ratio = 1 − served / volume, among the zones that can trade with each other in a period:
// minimise the largest ratio of the `share` zones, then their Σ volume × ratio², and only then the `local` zones'.
import { finest, hoursOf } from '../../market/calendar.js';
import type { Zone } from '../../market/market.js';
import { DisjointSets } from '../../solver/disjoint-sets.js';
import type { Lexicographic, Term } from '../../solver/lexicographic.js';
import type { Program } from '../../solver/program.js';
import { coarsePeriod } from '../model/balance.js';
import type { AuctionModel, PriceTaker } from '../model/model.js';
import { addTo } from '../model/ranking.js';
import { energyMwh } from '../pricing/surplus.js';

/** The price-taking volume of one side in connected zones, at one instant. */
export interface Pool {
  takers: PriceTaker[];
  /** Since midnight. */
  minute: number;
  /** Those without price-taking volume too. */
  zones: number[];
  flowBased: boolean;
}

export function poolsOf(model: AuctionModel, takers: readonly PriceTaker[]): Pool[] {
  const { zones, lines, regions } = model.market;
  const mtu = finest(zones.map((zone: Zone): Zone['mtu'] => zone.mtu));
  const bySlot = new Map<number, PriceTaker[]>();
  for (const taker of takers) {
    const count = zones[taker.zone].mtu / mtu;
    for (let k = 0; k < count; k++) addTo(bySlot, taker.period * count + k, taker);
  }
  const coupled = regions.map((region): number[] => region.zones.filter((zone: number) => !zones[zone].decoupled));
  return [...bySlot].flatMap(([slot, present]: [number, PriceTaker[]]): Pool[] => {
    const connected = new DisjointSets(zones.length);
    for (const members of coupled) for (const zone of members) connected.join(zone, members[0]);
    for (const { from, to, envelope, mtu: lineMtu } of lines) {
      const period = coarsePeriod(slot, mtu, lineMtu);
      if (envelope.minMw[period] < envelope.maxMw[period]) connected.join(from, to);
    }
    const pools = new Map<string, PriceTaker[]>();
    for (const taker of present) addTo(pools, `${taker.side} ${connected.find(taker.zone)}`, taker);
    return [...pools.values()].map((own: PriceTaker[]): Pool => {
      const root = connected.find(own[0].zone);
      const linked = [...zones.keys()].filter((zone: number): boolean => connected.find(zone) === root);
      return {
        takers: own,
        minute: slot * mtu,
        zones: linked,
        flowBased: coupled.some((members) => members.length > 1 && linked.includes(members[0])),
      };
    });
  });
}

export function shares(model: AuctionModel, { zone }: PriceTaker): boolean {
  return model.market.zones[zone].curtailment === 'share';
}

/** The stages that serve most. A `local` zone gets only what the others can spare, even where less would be lost on the way. */
export function leastCurtailment(model: AuctionModel, takers: readonly PriceTaker[]): Term[][] {
  return [true, false].map((sharing) =>
    takers
      .filter((taker) => shares(model, taker) === sharing)
      .map(({ column }) => ({ column, linear: -energyMwh(model, column) })),
  );
}

/** Adds a column for each pool's largest ratio, which starts at its upper bound. Returns the stages to run. */
export function addSharing(model: AuctionModel, program: Program, pools: Pool[], start: Map<number, number>): Term[][] {
  const largest: Term[] = [];
  for (const { takers } of pools) {
    const sharing = takers.filter((taker: PriceTaker): boolean => shares(model, taker));
    if (sharing.length < 2) continue;
    // In MW of the largest volume, which keeps the rows well scaled.
    const scaleMw = Math.max(...sharing.map(({ volumeMw }: PriceTaker): number => volumeMw));
    const ratio = program.addColumn({ lower: 0, upper: scaleMw });
    start.set(ratio, scaleMw);
    largest.push({ column: ratio, linear: 1 });
    for (const { column, volumeMw } of sharing) {
      program.addRow(
        [
          [column, 1],
          [ratio, volumeMw / scaleMw],
        ],
        volumeMw,
        Infinity,
      );
    }
  }
  const all = [...new Set(pools.flatMap(({ takers }: Pool): PriceTaker[] => takers))];
  const squares = (sharing: boolean): Term[] =>
    all
      .filter((taker: PriceTaker): boolean => shares(model, taker) === sharing)
      .map(({ zone, column, volumeMw }: PriceTaker): Term => {
        return { column, quadratic: (100 * hoursOf(model.market.zones[zone].mtu)) / volumeMw, centre: volumeMw };
      });
  return [largest, squares(true), squares(false)];
}

export function minimiseAll(stages: Lexicographic, objectives: Term[][]): number {
  return objectives.reduce((most: number, terms: Term[]): number => Math.max(most, stages.minimise(terms)), 0);
}

/** `values`, with room for the columns added to `program` since, and the given ones set. */
export function extendPoint(program: Program, values: Float64Array, added: Map<number, number>): Float64Array {
  const extended = new Float64Array(program.columnCount);
  extended.set(values);
  for (const [column, value] of added) extended[column] = value;
  return extended;
}
