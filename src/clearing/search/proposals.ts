// Between the heuristics and the incumbent: their tasks start from it, and what they find is solved for real.

import { OFF, ON, type Selection, UNDECIDED } from '../model/model.js';
import { keyOf, undecided } from '../model/selection.js';
import { surplusEur } from '../pricing/surplus.js';
import type { Finding, Outset } from './dispatch/walk.js';
import { Random } from './random.js';
import { forcedBranch } from './reduced-costs.js';
import type { Evaluation, Repairer } from './repair.js';
import type { Shared } from './subsolver.js';

const ELITES = 12;
/** With n free units, a heuristic loses half its promise after this many times n² moves that bring nothing. */
const PATIENCE = 100;
/** A task with fewer moves than this for each free unit promises less. */
const ENOUGH_SWEEPS = 100;
/** Findings that differ by less than this are the same. */
const SAME_EUR = 0.1;

export interface Elite {
  ratios: Float64Array;
  welfareEur: number;
}

/** Of one heuristic. */
interface TrackRecord {
  /** Since it last improved the incumbent: its tasks, and its moves as a multiple of its patience. */
  barrenTasks: number;
  weariness: number;
  /** Its last task's moves for each free unit. */
  sweeps: number;
}

export class Proposals {
  /** The best selections that heuristics have reported, the best first. */
  readonly elites: Elite[] = [];

  private readonly cautionEur = new Map<number, number>();
  /** How often a run that started elsewhere has ended at the incumbent. */
  private rediscoveries = 0;

  private readonly evaluated = new Set<string>();
  private readonly records = new Map<string, TrackRecord>();

  constructor(
    private readonly shared: Shared,
    private readonly repairer: Repairer,
  ) {}

  /**
   * Where a task of the heuristic `source` starts, and what takes its finding; undefined when there is nothing to do.
   * `fromSample` is the chance that it starts from a solution of the master problem rather than from the incumbent.
   */
  begin(
    source: string,
    work: number,
    seed: number,
    fromSample: number,
  ): [Outset, (finding: Finding) => void] | undefined {
    const { state, root, problem, regrets, samples, exhausted } = this.shared;
    const { incumbent } = state;
    const budgetEur = root.dual.boundEur - state.welfareEur;
    const units = [...regrets.keys()].filter((unit) => forcedBranch(regrets[unit], budgetEur) === UNDECIDED);
    if (exhausted || units.length === 0) return undefined;
    const reference = incumbent
      ? { values: incumbent.values, duals: incumbent.prices.duals, box: incumbent.box, valid: true }
      : { ...root.point, box: problem.program.box(), valid: false };
    const baseEur = incumbent?.welfareEur ?? root.dual.boundEur;
    const gapEur = incumbent ? budgetEur : 1e-3 * Math.abs(baseEur) + 1;
    const random = new Random(-seed);
    const sample = samples[random.below(samples.length + 1)];
    const relaxed = sample ?? Float64Array.from(problem.units, ({ column }) => root.point.values[column]);
    const start = !incumbent || (this.records.has(source) && random.next() < fromSample) ? relaxed : undefined;
    const outset = {
      reference,
      units,
      cautionEur: new Map(this.cautionEur),
      gapEur,
      start,
      simplexWork: root.simplexWork,
      seed,
      work,
    };
    const take = ({ best: found, moves }: Finding): void => {
      const record = this.records.get(source) ?? { barrenTasks: 0, weariness: 0, sweeps: 0 };
      this.records.set(source, record);
      record.barrenTasks++;
      record.sweeps = moves / units.length;
      record.weariness += moves / (PATIENCE * units.length ** 2);
      if (!found) return;
      const elite = { ratios: found.ratios, welfareEur: baseEur + found.welfareEur };
      if (start && Math.abs(elite.welfareEur - state.welfareEur) < SAME_EUR) this.rediscoveries++;
      const outcome = this.consider(elite, source.replaceAll('-', ' '));
      if (outcome === 'wrong') record.weariness += 0.5;
      if (outcome !== 'better') return;
      record.barrenTasks = 0;
      record.weariness = 0;
      this.rediscoveries = 0;
    };
    return [outset, take];
  }

  /** A heuristic promises little once it has tried everything, or if it is too slow to try much. */
  promise(source: string): number {
    const { weariness = 0, sweeps = ENOUGH_SWEEPS } = this.records.get(source) ?? {};
    return Math.min(1, 0.05 + sweeps / ENOUGH_SWEEPS) / (1 + weariness + this.rediscoveries);
  }

  barrenTasks(source: string): number {
    return this.records.get(source)?.barrenTasks ?? 0;
  }

  private consider(elite: Elite, source: string): 'better' | 'worse' | 'wrong' {
    const { state } = this.shared;
    const { incumbent } = state;
    if (!state.gains(elite.welfareEur - SAME_EUR)) {
      this.keep(elite);
      return 'worse';
    }
    const selection = this.selectionOf(elite.ratios);
    const key = keyOf(selection);
    const evaluation = this.evaluated.has(key) ? undefined : this.repairer.evaluate(selection, source);
    this.evaluated.add(key);
    if (evaluation && !state.incumbent) this.repairer.repair(selection, source, evaluation);
    if (state.incumbent !== incumbent) {
      this.keep({ ...elite, welfareEur: state.welfareEur });
      return 'better';
    }
    if (evaluation) this.warnOf(evaluation);
    return 'wrong';
  }

  private selectionOf(ratios: Float64Array): Selection {
    const { state, workspace } = this.shared;
    const selection = state.incumbent?.selection.slice() ?? undecided(workspace.model);
    selection.set(ratios.map((ratio) => (ratio > 0 ? ON : OFF)));
    return selection;
  }

  private warnOf({ losers, point }: Evaluation): void {
    const { model } = this.shared.workspace;
    for (const unit of losers) {
      const lossEur = Math.max(-surplusEur(model, model.units[unit], point.values, point.duals), 0);
      this.cautionEur.set(unit, (this.cautionEur.get(unit) ?? 0) + lossEur);
    }
  }

  private keep(elite: Elite): void {
    if (this.elites.some(({ welfareEur }) => Math.abs(welfareEur - elite.welfareEur) < SAME_EUR)) return;
    this.elites.push(elite);
    this.elites.sort((a, b) => b.welfareEur - a.welfareEur).splice(ELITES);
  }
}
