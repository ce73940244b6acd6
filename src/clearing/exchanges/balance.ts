// The areas of one zone balance by the tie rule for flows: minimise Σ linearCost × |flow| + quadraticCost × flow².
import { DEFAULT_COSTS, type FlowCosts } from '../../market/network/costs.js';
import type { Solver } from '../../solver/highs.js';
import { Lexicographic } from '../../solver/lexicographic.js';
import { Program } from '../../solver/program.js';
import { sum } from './series.js';

type Border = [from: number, to: number];

/** The flow on each border in each period. The borders must connect the areas; area 0 absorbs rounding. */
export function balanceAreas(borders: Border[], costs: FlowCosts[], surplusMw: number[][], solver: Solver): number[][] {
  const meshed = borders.length >= surplusMw.length;
  const byPeriod = surplusMw[0].map((_, period) => {
    const nowMw = surplusMw.map((series) => series[period]);
    const flowMw = flowsOverTree(borders, nowMw);
    return meshed && flowMw.some((mw) => mw !== 0) ? cheapestFlows(borders, costs, nowMw, flowMw, solver) : flowMw;
  });
  return borders.map((_, border) => byPeriod.map((flowMw) => flowMw[border]));
}

/** Over a spanning tree there is one way to balance: each area hands its branch's surplus towards area 0. */
function flowsOverTree(borders: Border[], surplusMw: number[]): number[] {
  const flowMw = borders.map(() => 0);
  const reached = new Set<number>();
  const branchSurplusMw = (area: number): number => {
    reached.add(area);
    let totalMw = surplusMw[area];
    borders.forEach(([from, to], border) => {
      const other = from === area ? to : from;
      if ((from !== area && to !== area) || reached.has(other)) return;
      const handedMw = branchSurplusMw(other);
      flowMw[border] = other === from ? handedMw : -handedMw;
      totalMw += handedMw;
    });
    return totalMw;
  };
  branchSurplusMw(0);
  return flowMw;
}

function cheapestFlows(
  borders: Border[],
  costs: FlowCosts[],
  surplusMw: number[],
  feasibleMw: number[],
  solver: Solver,
): number[] {
  const program = new Program();
  const limitMw = sum(surplusMw.map(Math.abs)) + 1;
  const columns = borders.map(() => program.addColumn({ lower: -limitMw, upper: limitMw }));
  for (let area = 1; area < surplusMw.length; area++) {
    const entries = borders.flatMap(([from, to], border): [number, number][] =>
      from === area || to === area ? [[columns[border], from === area ? 1 : -1]] : [],
    );
    program.addRow(entries, surplusMw[area], surplusMw[area]);
  }
  const stages = new Lexicographic(solver, program, Float64Array.from(feasibleMw));
  stages.minimise(
    columns.map((column, k) => ({ column, absolute: costs[k].linearCost, quadratic: costs[k].quadraticCost })),
  );
  // Flows that cost nothing are still not to run in circles.
  stages.minimise(columns.map((column) => ({ column, quadratic: DEFAULT_COSTS.quadraticCost })));
  return columns.map((column) => stages.values[column]);
}
