// Tie rule 3, with all volumes fixed: minimise Σ hours × (linearCost × |flow| + quadraticCost × flow²)
// over lines and flow-based borders.
import { hoursOf } from '../../market/calendar.js';
import type { Line, Region } from '../../market/market.js';
import { DisjointSets } from '../../solver/disjoint-sets.js';
import type { Solver } from '../../solver/highs.js';
import type { Lexicographic, Term } from '../../solver/lexicographic.js';
import type { Entry, Program } from '../../solver/program.js';
import { type Tally, tally } from '../journal.js';
import { addExchanges } from '../model/exchanges.js';
import { type AuctionModel, flowEntries, type LineColumns, type RegionPeriod } from '../model/model.js';
import { runStages } from './restricted.js';
import { extendPoint } from './sharing.js';
import type { Volumes } from './volumes.js';

const BORDER_COSTS = { linearCost: 1, quadraticCost: 0.001 };

export interface Flows {
  /** The welfare program's columns, and after them the exchanges of plain regions. */
  values: Float64Array;
  /** By region, period and border. */
  exchanges: LineColumns[][][];
}

export function settleFlows(solver: Solver, model: AuctionModel, volumes: Volumes, counts: Tally): Flows {
  const { market } = model;
  const program = model.program.copy();
  const start = new Map<number, number>();
  const unrouted: Term[] = [];
  const exchanges = market.regions.map((region: Region, index: number): LineColumns[][] =>
    model.regions[index].map((at: RegionPeriod): LineColumns[] => {
      if (region.mode !== 'plain') return at.exchanges;
      const positions = at.positions.map((column: number): number => volumes.values[column]);
      return addPlainExchanges(program, region, at, { reachMw: model.reachMw, positions, start, unrouted });
    }),
  );
  const terms: Term[] = [];
  const addCosts = (columns: LineColumns, hours: number, costs: typeof BORDER_COSTS): void => {
    for (const [column] of flowEntries(columns)) {
      terms.push({ column, absolute: hours * costs.linearCost, quadratic: hours * costs.quadraticCost });
    }
  };
  market.lines.forEach((line: Line, index: number): void => {
    for (const columns of model.lines[index]) addCosts(columns, hoursOf(line.mtu), line);
  });
  market.regions.forEach(({ mtu }: Region, index: number): void => {
    for (const columns of exchanges[index].flat()) addCosts(columns, hoursOf(mtu), BORDER_COSTS);
  });
  const box = program.extend(volumes.box);
  let uses = 0;
  const feasible = { program, box, values: extendPoint(program, volumes.values, start) };
  const values = runStages(solver, model, feasible, (stages: Lexicographic): void => {
    stages.minimise(unrouted);
    uses = stages.minimise(terms);
    // Flows that cost nothing are still not to run in circles.
    stages.minimise(terms.map(({ column }: Term): Term => ({ column, quadratic: BORDER_COSTS.quadraticCost })));
  });
  tally(counts, 'least-flow-cost', uses);
  return { values, exchanges };
}

interface Routing {
  reachMw: number;
  positions: number[];
  start: Map<number, number>;
  /** Collects the parts of positions that no border can carry. */
  unrouted: Term[];
}

/** Starts from the exchanges of a spanning forest. Where that is not one tree, its roots trade without a border. */
function addPlainExchanges(program: Program, region: Region, at: RegionPeriod, routing: Routing): LineColumns[] {
  const { reachMw, positions, start, unrouted } = routing;
  const ends = region.borders.map(({ from, to }): number[] => [from, to].map((zone) => region.zones.indexOf(zone)));
  const forest = new DisjointSets(region.zones.length);
  const tree = [...ends.keys()].filter((border: number): boolean => {
    const [from, to] = ends[border];
    const joins = forest.find(from) !== forest.find(to);
    forest.join(from, to);
    return joins;
  });
  const connected = tree.length === region.zones.length - 1;
  const rest = connected ? [] : at.positions.map((): number => program.addColumn({ lower: -reachMw, upper: reachMw }));
  const sources = at.positions.map((column: number, k: number): Entry[] =>
    connected
      ? [[column, 1]]
      : [
          [column, 1],
          [rest[k], -1],
        ],
  );
  const exchanges = addExchanges(program, region, sources, reachMw);
  const left = positions.slice();
  const degree = positions.map((_, k: number): number => tree.filter((border) => ends[border].includes(k)).length);
  while (tree.length > 0) {
    const [border] = tree.splice(
      tree.findIndex((own) => ends[own].some((k) => degree[k] === 1)),
      1,
    );
    const [from, to] = ends[border];
    const flowMw = degree[from] === 1 ? left[from] : -left[to];
    start.set(exchanges[border].forward, flowMw);
    left[from] -= flowMw;
    left[to] += flowMw;
    degree[from]--;
    degree[to]--;
  }
  rest.forEach((column: number, k: number): void => {
    start.set(column, left[k]);
    unrouted.push({ column, absolute: 1 });
  });
  return exchanges;
}
