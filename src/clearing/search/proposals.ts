// Between the heuristics and the incumbent: their tasks start from it, and what they find is solved for real.
import { OFF, ON, UNDECIDED } from '../model/model.js';
import { undecided } from '../model/selection.js';
import { surplusEur } from '../pricing/surplus.js';
import type { Finding, Outset } from './dispatch/walk.js';
import { Random } from './random.js';
import { branchRegrets, forcedBranch } from './reduced-costs.js';
import type { Repairer } from './repair.js';
import type { Shared } from './subsolver.js';

const ELITES = 12;
/** With n free units, heuristics lose half their promise after this many times n² moves that bring nothing. */
const PATIENCE = 100;
const ENOUGH_SWEEPS = 100;

export interface Elite {
  ratios: Float64Array;
  welfareEur: number;
}

export class Proposals {
  /** The best selections that heuristics have reported, the best first. */
  readonly elites: Elite[] = [];
  private readonly regrets: number[][];
  private readonly cautionEur = new Map<number, number>();
  private readonly evaluated = new Set<string>();
  /** By heuristic: the moves tried since it last improved the incumbent, in its own patience; and its last task's sweeps. */
  private readonly records = new Map<string, { weariness: number; sweeps: number }>();

  constructor(
    private readonly shared: Shared,
    private readonly repairer: Repairer,
  ) {
    this.regrets = branchRegrets(shared.problem, shared.root.dual);
  }

  /** Undefined when there is nothing for a heuristic to do. The second is for the finding of the task that starts there. */
  begin(
    source: string,
    work: number,
    seed: number,
    fromSample: number,
  ): [Outset, (finding: Finding) => void] | undefined {
    const { standing, root, problem, samples, exhausted } = this.shared;
    const { best } = standing;
    const budgetEur = root.dual.boundEur - standing.welfareEur;
    const units = [...this.regrets.keys()].filter((unit) => forcedBranch(this.regrets[unit], budgetEur) === UNDECIDED);
    if (exhausted || units.length === 0) return undefined;
    const reference = best
      ? { values: best.values, duals: best.prices.duals, box: best.box, valid: true }
      : { ...root.point, box: problem.program.box(), valid: false };
    const baseEur = best?.welfareEur ?? root.dual.boundEur;
    const gapEur = best ? budgetEur : 1e-3 * Math.abs(baseEur) + 1;
    const random = new Random(-seed);
    const sample = samples[random.below(samples.length + 1)];
    const relaxed = sample ?? Float64Array.from(problem.units, ({ column }) => root.point.values[column]);
    const start = !best || random.next() < fromSample ? relaxed : undefined;
    const outset = { reference, units, cautionEur: new Map(this.cautionEur), gapEur, start, seed, work };
    const take = ({ best: found, moves }: Finding): void => {
      const before = standing.best;
      if (found) this.consider({ ...found, welfareEur: baseEur + found.welfareEur }, source.replaceAll('-', ' '));
      const weariness = (this.records.get(source)?.weariness ?? 0) + moves / (PATIENCE * units.length ** 2);
      this.records.set(source, { weariness: standing.best === before ? weariness : 0, sweeps: moves / units.length });
    };
    return [outset, take];
  }

  /** A heuristic promises little once it has tried everything, or if it is too slow to try much. */
  promise(source: string): number {
    const { weariness = 0, sweeps = ENOUGH_SWEEPS } = this.records.get(source) ?? {};
    return Math.min(1, 0.05 + sweeps / ENOUGH_SWEEPS) / (1 + weariness);
  }

  private consider(elite: Elite, source: string): void {
    const { standing, workspace } = this.shared;
    const { model } = workspace;
    const selection = standing.best?.selection.slice() ?? undecided(model);
    elite.ratios.forEach((ratio, unit) => {
      selection[unit] = ratio > 0 ? ON : OFF;
    });
    if (!this.elites.some(({ welfareEur }) => Math.abs(welfareEur - elite.welfareEur) < 0.1)) this.elites.push(elite);
    this.elites.sort((a, b) => b.welfareEur - a.welfareEur).splice(ELITES);
    const key = Buffer.from(selection).toString('latin1');
    if (process.env.TRACE) console.error('   found', Math.round(elite.welfareEur - this.shared.root.dual.boundEur));
    if (!standing.gains(elite.welfareEur - 0.05) || this.evaluated.has(key)) return;
    this.evaluated.add(key);
    const evaluation = this.repairer.evaluate(selection, source);
    if (process.env.TRACE)
      console.error(
        '   exact',
        evaluation && Math.round(evaluation.welfareEur - this.shared.root.dual.boundEur),
        evaluation?.losers
          .map(
            (u) =>
              `${u}:${Math.round(surplusEur(model, model.units[u], evaluation.point.values, evaluation.point.duals))}`,
          )
          .join(' '),
      );
    if (!evaluation || evaluation.losers.length === 0) return;
    for (const unit of evaluation.losers) {
      const lossEur = -surplusEur(model, model.units[unit], evaluation.point.values, evaluation.point.duals);
      this.cautionEur.set(unit, (this.cautionEur.get(unit) ?? 0) + Math.max(lossEur, 0));
    }
    this.elites.splice(this.elites.indexOf(elite), this.elites.includes(elite) ? 1 : 0);
  }
}
