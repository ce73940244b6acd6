// A reservoir limits the running sum of its flows, and ends where it began:
//
//   level(t) = level(t − 1) + rate × (inflow(t) − outflow(t))        lower ≤ level(t) ≤ upper        level(0) = level(T) = 0
//
// Only every few stages is the level a column. In between its limits are lazy rows, most of which never enter an LP.
// The program keeps the structure, since methods that know it can leave most of the flows out.
import { type Box, type Entry, LAZY, type Program, type Reservoir } from './program.js';

const STAGES_PER_LEVEL = 8;
/** In place of a column or a row that a stage does not have. */
export const ABSENT = -1;

export function addReservoir(
  program: Program,
  { rate, inflows, outflows }: Pick<Reservoir, 'rate' | 'inflows' | 'outflows'>,
  lower: number,
  upper: number,
): void {
  const reservoir: Reservoir = { rate, inflows, outflows, slacks: [], carried: [] };
  let entries: Entry[] = [];
  for (let stage = 0; stage < inflows.length; stage++) {
    entries.push([inflows[stage], rate], [outflows[stage], -rate]);
    const last = stage === inflows.length - 1;
    const carried = !last && (stage + 1) % STAGES_PER_LEVEL === 0 ? program.addColumn({ lower, upper }) : ABSENT;
    reservoir.carried.push(carried);
    if (carried === ABSENT) {
      reservoir.slacks.push(last ? program.addRow(entries, 0, 0) : program.addRow(entries, lower, upper, LAZY));
      continue;
    }
    reservoir.slacks.push(program.addRow([...entries, [carried, -1]], 0, 0));
    entries = [[carried, 1]];
  }
  program.reservoirs.push(reservoir);
}

/** The flows of all of a program's reservoirs. */
export function reservoirFlows({ reservoirs }: Program): number[] {
  return reservoirs.flatMap(({ inflows, outflows }) => inflows.concat(outflows)).filter((flow) => flow !== ABSENT);
}

/** Without its slacks. */
export function reservoirColumns({ inflows, outflows, carried }: Reservoir): number[] {
  return inflows.concat(outflows, carried).filter((column) => column !== ABSENT);
}

/** A stage's flows, with what each adds to the level. */
export function flowsAt({ rate, inflows, outflows }: Reservoir, stage: number): Entry[] {
  const flows: Entry[] = [];
  if (inflows[stage] !== ABSENT) flows.push([inflows[stage], rate]);
  if (outflows[stage] !== ABSENT) flows.push([outflows[stage], -rate]);
  return flows;
}

export function limitsAt({ slacks, carried }: Reservoir, stage: number, { lower, upper }: Box): [number, number] {
  const level = carried[stage] === ABSENT ? slacks[stage] : carried[stage];
  return level === ABSENT ? [-Infinity, Infinity] : [lower[level], upper[level]];
}

/** By stage: the level that the flows' values lead to. */
export function levelsOf({ rate, inflows, outflows }: Reservoir, values: Float64Array): number[] {
  let level = 0;
  return inflows.map((inflow, stage) => {
    level += rate * ((values[inflow] ?? 0) - (values[outflows[stage]] ?? 0));
    return level;
  });
}

/** Sets the columns that carry the level on. */
export function fillLevels(reservoir: Reservoir, values: Float64Array): void {
  const levels = levelsOf(reservoir, values);
  for (const [stage, column] of reservoir.carried.entries()) if (column !== ABSENT) values[column] = levels[stage];
}

/**
 * The same reservoir in a program that has left out some flows, as they are 0, and some rows, as they cannot bind.
 * Undefined if it has lost more than that.
 */
export function renumbered(reservoir: Reservoir, columnOf: Int32Array, constants: Float64Array): Reservoir | undefined {
  const { rate, inflows, outflows, slacks, carried } = reservoir;
  const isLost = (column: number, stage: number): boolean =>
    column !== ABSENT && (columnOf[column] === ABSENT || columnOf[slacks[stage]] === ABSENT);
  if (carried.some(isLost) || inflows.concat(outflows).some((flow) => constants[flow])) return undefined;
  const own = (columns: number[]): number[] => columns.map((column) => columnOf[column] ?? ABSENT);
  return { rate, inflows: own(inflows), outflows: own(outflows), slacks: own(slacks), carried: own(carried) };
}
