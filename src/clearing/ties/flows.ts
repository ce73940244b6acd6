// Tie rule 3, with all volumes fixed: minimise Σ hours × (linearCost × |flow| + quadraticCost × flow²)
// over lines and flow-based borders. Before that, long-term allocations are used as little as they can be.

import { hoursOf } from '../../market/calendar.js';
import type { Line, Region } from '../../market/market.js';
import { DEFAULT_COSTS, type FlowCosts } from '../../market/network/costs.js';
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
  const addCosts = (columns: LineColumns, hours: number, costs: FlowCosts): void => {
    for (const [column] of flowEntries(columns)) {
      terms.push({ column, absolute: hours * costs.linearCost, quadratic: hours * costs.quadraticCost });
    }
  };
  market.lines.forEach((line: Line, index: number): void => {
    for (const columns of model.lines[index]) addCosts(columns, hoursOf(line.mtu), line);
  });
  market.regions.forEach(({ mtu, borders }: Region, index: number): void => {
    for (const own of exchanges[index]) {
      for (const [border, columns] of own.entries())
        addCosts(columns, hoursOf(mtu), borders[border].costs ?? DEFAULT_COSTS);
    }
  });
  const box = program.extend(volumes.box);
  const longTerm = longTermTerms(model);
  const used: Tally = new Map();
  const feasible = { program, box, values: extendPoint(program, volumes.values, start) };
  const values = runStages(solver, model, feasible, (stages: Lexicographic): void => {
    used.set('largest-alpha', stages.minimise(longTerm.alphas));
    used.set('least-long-term-flow', stages.minimise(longTerm.flows));
    stages.minimise(unrouted);
    used.set('least-flow-cost', stages.minimise(terms));
    // Flows that cost nothing are still not to run in circles.
    stages.minimise(terms.map(({ column }: Term): Term => ({ column, quadratic: DEFAULT_COSTS.quadraticCost })));
  });
  for (const [rule, uses] of used) tally(counts, rule, uses);
  return { values, exchanges };
}

/** The largest α, and then the least Σ f². */
function longTermTerms({ market, regions }: AuctionModel): { alphas: Term[]; flows: Term[] } {
  const periods = market.regions.flatMap(({ mtu }, index) =>
    regions[index].flatMap(({ longTerm }) => (longTerm ? [{ ...longTerm, hours: hoursOf(mtu) }] : [])),
  );
  return {
    alphas: periods.map(({ alpha, hours }) => ({ column: alpha, linear: -hours })),
    flows: periods.flatMap(({ flows, hours }) =>
      flows.map((column) => ({ column, quadratic: hours * DEFAULT_COSTS.quadraticCost })),
    ),
  };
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
