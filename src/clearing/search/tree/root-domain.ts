// The domain in which a result worth finding must lie, by the relaxation's reduced costs. It narrows with the gap.
import { UNDECIDED } from '../../model/model.js';
import type { Loss } from '../../pricing/prices.js';
import { affordable, forcedBranch } from '../reduced-costs.js';
import type { Shared } from '../subsolver.js';
import { type Domain, Space } from './domain.js';
import { OFF_GRAPH } from './price-graph.js';
import { firstPricedRows, needsPrices, withRowsOf } from './priced-rows.js';

export class RootDomain {
  /** Its priced rows only ever grow, at their end. */
  space: Space;

  /** Every solution has more welfare than this. */
  private readonly floorEur: number;

  constructor(private readonly shared: Shared) {
    const { problem, root } = shared;
    const { program } = problem;
    this.space = new Space(problem, firstPricedRows(problem, root.point), root.point.duals);

    const dearest = (column: number): number =>
      Math.max(program.costOf(column, program.lower[column]), program.costOf(column, program.upper[column]));
    this.floorEur = program.rowOfSlack.reduce((eur, row, j) => eur - (row < 0 ? dearest(j) : 0), problem.offsetEur - 1);
  }

  /** A result is worth finding if it has more welfare than this. */
  get cutoffEur(): number {
    const { state } = this.shared;
    return Math.max(state.welfareEur + state.negligibleEur, this.floorEur);
  }

  /** The regret that it can have. */
  get budgetEur(): number {
    return Math.max(this.shared.root.dual.boundEur - this.cutoffEur, 0) + 1e-3;
  }

  /** Gives these units' zone-periods prices from now on, as far as the budget goes. */
  price(losses: Loss[]): void {
    const { problem, root } = this.shared;
    const losers = losses.flatMap(({ unit, lossEur }) => (needsPrices(problem.units[unit], lossEur) ? unit : []));
    const rows = withRowsOf(problem, this.space.pricedRows, losers);
    if (rows.length > this.space.pricedRows.length) this.space = new Space(problem, rows, root.point.duals);
  }

  /** Never empty: some branch of each decision, and the relaxation's own volumes, have no regret. */
  domain(): Domain {
    const selection = new Int8Array(this.shared.problem.decisions.length).fill(UNDECIDED);
    const domain = { selection, windows: [] };
    this.narrow(domain);
    return domain;
  }

  /** False when nothing is left. */
  narrow(domain: Domain): boolean {
    const { space, budgetEur } = this;
    const { problem, root } = this.shared;
    for (const [unit, regrets] of this.shared.regrets.entries()) {
      const branch = forcedBranch(regrets, budgetEur);
      if (domain.selection[unit] === UNDECIDED) domain.selection[unit] = branch;
      else if (branch !== UNDECIDED && branch !== domain.selection[unit]) return false;
    }
    domain.windows.push(...space.graphs.slice(domain.windows.length).map(({ whole }) => whole));
    return space.pricedRows.every((row, place) => {
      const column = problem.zonePeriods[row].curve ?? -1;
      const curve = problem.program.curve[column];
      if (!curve) return true;
      const [lowMw, highMw] = affordable(curve, root.dual.earnings[column], budgetEur);
      return space.narrow(domain, place, { lowMw: lowMw - OFF_GRAPH, highMw: highMw + OFF_GRAPH });
    });
  }
}
