// Tie rule 2, over the optimal face: the products' own rules, such as least curtailment and its sharing; most traded
// volume; lowest merit order; and pro rata, by minimising Σ energy × (1 − accepted share)².
import { hoursOf } from '../../market/calendar.js';
import type { Curve } from '../../market/market.js';
import type { Solver } from '../../solver/highs.js';
import type { Lexicographic, Term } from '../../solver/lexicographic.js';
import type { Box, Entry, Program } from '../../solver/program.js';
import { type Tally, tally } from '../journal.js';
import { type AuctionModel, columnsBesideCurves, type Unit } from '../model/model.js';
import { isAccepted } from '../model/selection.js';
import type { Prices } from '../pricing/prices.js';
import { columnsOf, energyMwh, familyOf, marginEur } from '../pricing/surplus.js';
import { CLEARED_PRODUCTS } from '../products/products.js';
import type { Candidate } from '../settle/settle.js';
import { optimalFace } from './face.js';
import { runStages } from './restricted.js';
import { extendPoint, minimiseAll } from './sharing.js';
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
  keepUnitsWhole(model, program, face, values, prices);
  const { firmMw, tied, start } = shareOut(model, program, values, model.program.earnings(prices.duals));
  const open = { ...prices, program, face, values, start };
  const first = CLEARED_PRODUCTS.flatMap((product) => Object.entries(product.volumeTies?.(model, open) ?? {}));

  const others = columnsBesideCurves(model).filter(
    (column) => face.upper[column] > face.lower[column] && energyMwh(model, column) > 0,
  );
  const sized: Sized[] = [
    ...tied.map(({ curve, column, quantityMw }): Sized => ({ column, size: quantityMw, mwh: hoursOf(curve.mtu) })),
    ...others.map((column): Sized => ({ column, size: program.upper[column], mwh: energyMwh(model, column) })),
  ];
  const used: Tally = new Map();
  const feasible = { program, box: program.extend(face), values: extendPoint(program, values, start) };
  const settled = runStages(solver, model, feasible, (stages: Lexicographic): void => {
    for (const [rule, objectives] of first) used.set(rule, minimiseAll(stages, objectives));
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

/** The face knows only equilibrium prices and welfare. This keeps a move on it from costing a unit money. */
function keepUnitsWhole(model: AuctionModel, program: Program, face: Box, values: Float64Array, prices: Prices): void {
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
}
