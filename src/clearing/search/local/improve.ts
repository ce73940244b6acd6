// Improves a large session's selection: propose one on a local model, solve it for real, and model again from there.
// This puts wrongly rejected orders back, and lets others make room for them.
import { createHash } from 'node:crypto';
import type { Point } from '../../../solver/convex.js';
import type { Box } from '../../../solver/program.js';
import { OFF, ON, type Selection } from '../../model/model.js';
import { switchOff } from '../../model/selection.js';
import type { Workspace } from '../../settle/settle.js';
import { type Evaluation, type Repairer, refsOf } from '../repair.js';
import { roundOrders } from '../rounding.js';
import type { Standing } from '../standing.js';
import { Descent } from './descent.js';
import { type Member, neighbourhoodOf } from './neighbourhood.js';

/** After proposals that turn out to hold a loss, the next are made more cautiously. */
const CAUTION = [0.1, 0.2, 0.5];
const ATTEMPTS_PER_MODEL = 2;
const LEAST_GAIN_EUR = 1;

export interface Origin {
  point: Point;
  box: Box;
}

interface Proposed {
  selection: Selection;
  /** The units that it switches, against the rounded origin. */
  switched: number[];
  expectedEur: number;
}

export class Improver {
  /** The hashes of the selections attempted so far. */
  private readonly tried = new Set<string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly standing: Standing,
    private readonly repairer: Repairer,
  ) {}

  /** Returns whether the best solution improved. `bandEurPerMwh` is how widely the model smooths the curves. */
  from(start: Origin, bandEurPerMwh: number): boolean {
    const { standing } = this;
    const before = standing.best;
    let origin = start;
    for (const caution of CAUTION) {
      let nearest: [Selection, Evaluation] | undefined;
      let attempts = 0;
      for (const { selection, switched, expectedEur } of this.propose(origin, bandEurPerMwh, caution)) {
        if (attempts === ATTEMPTS_PER_MODEL || !standing.gains(expectedEur - LEAST_GAIN_EUR)) break;
        const hash = createHash('sha256').update(selection).digest('base64');
        if (this.tried.has(hash)) continue;
        this.tried.add(hash);
        attempts++;
        standing.observer.record({
          kind: 'heuristic',
          detail: 'Switched by local search',
          orders: refsOf(this.workspace.model, switched),
        });
        const evaluation = this.repairer.evaluate(selection, 'local search');
        if (standing.best !== before) return true;
        if (evaluation?.losers.length) {
          nearest = [selection, evaluation];
          break;
        }
      }
      if (!nearest) break;
      origin = nearest[1];
      if (caution === CAUTION.at(-1)) this.repairer.repair(nearest[0], 'local search', nearest[1]);
    }
    return standing.best !== before;
  }

  /** The most promising first. */
  private *propose({ point, box }: Origin, bandEurPerMwh: number, caution: number): Generator<Proposed> {
    const { model, solver } = this.workspace;
    solver.watcher.checkpoint();
    this.standing.observer.count('local-search');
    const neighbourhood = neighbourhoodOf(model, point, box, bandEurPerMwh);
    const { members } = neighbourhood;
    const rounded = roundOrders(model, point.values, 0.5);
    const start = Float64Array.from(members, ({ unit, ratio, minRatio }: Member): number =>
      rounded[unit] === ON ? Math.max(ratio, minRatio) : 0,
    );
    const welfareEur = model.offsetEur - model.program.objective(point.values);
    solver.watcher.checkpoint();
    for (const { ratios, gainEur } of new Descent(neighbourhood, caution).search(start)) {
      const selection = rounded.slice();
      for (let index = 0; index < members.length; index++)
        selection[members[index].unit] = ratios[index] > 0 ? ON : OFF;
      const units = members.map(({ unit }: Member): number => unit);
      for (const unit of units) if (selection[unit] === OFF) switchOff(model, selection, unit);
      const switched = units.filter((unit: number): boolean => selection[unit] !== rounded[unit]);
      yield { selection, switched, expectedEur: welfareEur + gainEur };
    }
  }
}
