// Tie rule 2, over the optimal face: least curtailment; its sharing; least throughput of self-scheduled orders; most
// traded volume; lowest merit order; and pro rata, by minimising Σ energy × (1 − accepted share)².

import { hoursOf } from '../../market/calendar.js';
import type { Curve } from '../../market/market.js';
import type { Solver } from '../../solver/highs.js';
import type { Lexicographic, Term } from '../../solver/lexicographic.js';
import type { Box, Entry, Program } from '../../solver/program.js';
import { type Tally, tally } from '../journal.js';
import type { AuctionModel, PriceTaker, Unit } from '../model/model.js';
import { isAccepted } from '../model/selection.js';
import type { Prices } from '../pricing/prices.js';
import { columnsOf, energyMwh, familyOf, marginEur, tradeMarginEur } from '../pricing/surplus.js';
import { paradoxOf } from '../settle/coarse.js';
import type { Candidate } from '../settle/settle.js';
import { optimalFace } from './face.js';
import { runStages } from './restricted.js';
import { addSharing, extendPoint, leastCurtailment, minimiseAll, poolsOf } from './sharing.js';
import { shareOut, type TiedStep } from './tied-steps.js';
import { serveEarliestFirst } from './time-priority.js';

export interface Volumes {
  /** By column of the welfare program. */
  values: Float64Array;
  matchedMw: Map<Curve, number>;
  /** The optimal face, with every order fixed. */
  box: Box;
}

export function settleVolumes(solver: Solver, model: AuctionModel, candidate: Candidate, counts: Tally): Volumes {
  const { prices, values } = candidate;
  const face = optimalFace(model, { values, duals: prices.duals }, candidate.box);
  const program = model.program.copy();
  keepOrdersWhole(model, program, face, values, prices);
  const { firmMw, tied, start } = shareOut(model, program, values, model.program.earnings(prices.duals));
  const takers = model.takers.filter(({ column }: PriceTaker): boolean => face.upper[column] > face.lower[column]);
  const sharing = addSharing(model, program, poolsOf(model, takers), start);

  const scheduled = model.selfScheduled.flatMap(({ trades }) => trades.map(({ column }) => column));
  const others = model.units
    .flatMap((unit: Unit): number[] => columnsOf(unit).concat(unit.complex?.stops.map(({ column }) => column) ?? []))
    .concat(scheduled)
    .filter((column: number): boolean => face.upper[column] > face.lower[column]);
  const sized: Sized[] = [
    ...tied.map(({ curve, column, quantityMw }): Sized => ({ column, size: quantityMw, mwh: hoursOf(curve.mtu) })),
    ...others.map((column): Sized => ({ column, size: program.upper[column], mwh: energyMwh(model, column) })),
  ];
  const served = leastCurtailment(model, takers);
  const used: Tally = new Map();
  const feasible = { program, box: program.extend(face), values: extendPoint(program, values, start) };
  const settled = runStages(solver, model, feasible, (stages: Lexicographic): void => {
    used.set('least-curtailment', minimiseAll(stages, served));
    used.set('curtailment-sharing', minimiseAll(stages, sharing));
    used.set(
      'least-throughput',
      stages.minimise(scheduled.map((column) => ({ column, linear: energyMwh(model, column) }))),
    );
    used.set('most-volume', stages.minimise(sized.map(({ column, mwh }): Term => ({ column, linear: -mwh }))));
    used.set('merit-order', stages.minimise(meritTerms(tied)));
    used.set('pro-rata', stages.minimise(sized.map(proRataTerm)));
  });
  used.set('time-priority', serveEarliestFirst(model, face, settled));
  for (const [rule, uses] of used) tally(counts, rule, uses);

  for (const { curve, column } of tied) firmMw.set(curve, (firmMw.get(curve) ?? 0) + settled[column]);
  for (const column of [...model.nodes, ...model.takers].map((own): number => own.column).concat(others)) {
    face.lower[column] = settled[column];
    face.upper[column] = settled[column];
  }
  return { values: settled.slice(0, model.program.columnCount), matchedMw: firmMw, box: face };
}

/** A tied column that runs up to `size`, with `mwh` in each unit. */
interface Sized {
  column: number;
  size: number;
  mwh: number;
}

function proRataTerm({ column, size, mwh }: Sized): Term {
  return { column, quadratic: (100 * mwh) / size, centre: size };
}

/** Only the numbers' order counts. A curve without one comes last. */
function meritTerms(tied: TiedStep[]): Term[] {
  const numbers = [
    ...new Set(tied.flatMap(({ curve }): number[] => (curve.meritOrder === undefined ? [] : [curve.meritOrder]))),
  ];
  const rank = new Map(numbers.sort((a, b): number => b - a).map((number, k): [number, number] => [number, k + 1]));
  return tied.flatMap(({ curve: { meritOrder, mtu }, column }: TiedStep): Term[] =>
    meritOrder === undefined ? [] : [{ column, linear: -(rank.get(meritOrder) ?? 0) * hoursOf(mtu) }],
  );
}

/** The face knows only equilibrium prices and welfare. This keeps a move on it from costing an order money. */
function keepOrdersWhole(model: AuctionModel, program: Program, face: Box, values: Float64Array, prices: Prices): void {
  const fix = (column: number): void => {
    face.lower[column] = values[column];
    face.upper[column] = values[column];
  };
  const margin = (unit: Unit, column: number): number => marginEur(model, unit, column, prices.published);
  model.units.forEach((unit: Unit, index: number): void => {
    if (columnsOf(unit).every((column: number): boolean => face.upper[column] <= face.lower[column])) return;
    if (unit.complex) {
      const entries = columnsOf(unit).map((column: number): Entry => [column, margin(unit, column)]);
      if (isAccepted(values[unit.column])) program.addRow(entries, 0, Infinity);
      return;
    }
    const family = familyOf(model, index).map((relative: number): Unit => model.units[relative]);
    const losing = (own: Unit): boolean =>
      face.upper[own.column] > 0 && margin(own, own.column) < -1e-5 * energyMwh(model, own.column);
    if (family.some(losing)) fix(unit.column);
  });
  if (prices.held.length === 0) return;
  for (const { trades } of model.selfScheduled) {
    const entries = trades.map(({ column }): Entry => [column, tradeMarginEur(model, column, prices.published)]);
    program.addRow(entries, 0, Infinity);
  }
  for (const node of model.nodes) {
    const ends = [face.lower[node.column], face.upper[node.column]];
    if (ends.some((end: number): boolean => paradoxOf(model, node, end, prices.published) === 'accepted'))
      fix(node.column);
  }
}
