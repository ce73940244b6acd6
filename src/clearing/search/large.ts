// The search of a large session after its first solution: local search for welfare, in turn with a tree for the bound.
import type { Point } from '../../solver/convex.js';
import type { Workspace } from '../settle/settle.js';
import type { Lagrangian } from './bound.js';
import { Improver } from './local/improve.js';
import type { Repairer } from './repair.js';
import type { Standing } from './standing.js';
import { Tree } from './tree.js';

/** In EUR/MWh. Each smooths the curves differently, and so sees other chances. */
const BANDS = [1, 2.5, 0.5, 1.5, 4];
const FIRST_NODES = 4;
const MOST_NODES_IN_A_ROW = 32;
/** The search ends after this many turns in a row that bring neither welfare nor bound a step closer. */
const IDLE_TURNS = 12;
const STEP_EUR = 0.01;

export class LargeSearch {
  private readonly improver: Improver;
  private turn = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly standing: Standing,
    repairer: Repairer,
  ) {
    this.improver = new Improver(workspace, standing, repairer);
  }

  improve(root: Point): void {
    this.standing.observer.phase('improving');
    if (!this.standing.closed) this.improver.from({ point: root, box: this.workspace.model.program.box() }, BANDS[0]);
    this.improveBest();
  }

  branch(point: Point, root: Lagrangian): void {
    const { standing } = this;
    if (standing.closed) return;
    standing.observer.phase('branching');
    const tree = new Tree(this.workspace, standing, point, root);
    for (let nodes = FIRST_NODES, idle = 0; idle < IDLE_TURNS; nodes = Math.min(2 * nodes, MOST_NODES_IN_A_ROW)) {
      const gapEur = standing.boundEur - standing.welfareEur;
      standing.observer.phase('branching');
      for (let node = 0; node < nodes; node++) if (!tree.step() || standing.closed) return;
      standing.observer.phase('improving');
      this.turn++;
      if (this.improver.from(tree.latest, BANDS[this.turn % BANDS.length]) || this.turn < BANDS.length)
        this.improveBest();
      if (standing.closed) return;
      idle = standing.boundEur - standing.welfareEur < gapEur - STEP_EUR ? 0 : idle + 1;
    }
  }

  private improveBest(): void {
    for (let { best } = this.standing; best && !this.standing.closed; { best } = this.standing) {
      const origin = { point: { values: best.values, duals: best.prices.duals }, box: best.box };
      if (!this.improver.from(origin, BANDS[this.turn % BANDS.length])) return;
    }
  }
}
