// Annealing on a quadratic model of the orders nearest the money (see `dispatch/quadratic-model.ts`), which makes a
// thousand moves in the time that a large network takes to clear one. What it finds is solved on the true model; the
// quadratic one is then centred there, and a cooler run mends what it got wrong.
import type { Solver } from '../../solver/highs.js';
import { type Context, procedure } from '../../threads/procedure.js';
import { Metropolis } from './dispatch/metropolis.js';
import { nearestUnits } from './dispatch/nearest-units.js';
import { priceResponse } from './dispatch/price-response.js';
import { QuadraticModel } from './dispatch/quadratic-model.js';
import type { Finding, Outset } from './dispatch/walk.js';
import { WholeDay } from './dispatch/whole-day.js';
import { sharedProblem } from './problem.js';
import type { Proposals } from './proposals.js';
import { Random } from './random.js';
import { type Subsolver, type Task, task } from './subsolver.js';

const NEAREST_UNITS = { least: 200, most: 400 };
/** The range of a run's first temperature, as shares of the gap; and its last, as a share of its first. */
const HEAT = { least: 0.0005, most: 0.02, last: 0.02 };
const SWEEPS = 150;
/** The cooler runs after each, with shares of its heat and sweeps. */
const CORRECTIONS = { most: 6, heat: 0.1, sweeps: 0.25 };
/** A unit is held while its neighbours settle, at a temperature that is a share of what is at stake. */
const HOLD = { leastHeat: 0.005, mostHeat: 0.1, sweeps: 40, repairMoves: 400 };
/** Where trials on the whole day are cheap, losses are repaired there, with a share of the task's work. */
const REPAIR = { mostMoves: 40, share: 0.5 };
const KICKS = { units: 10, rounds: 5 };
const RESCUES = { count: 16, stakeInLosses: 5 };
/** Settling a finding takes as long as a run, so a task has up to so many runs for as long as each gains a share of the gap. */
const STREAK = { runs: 3, share: 0.02 };
/** The range of prices over which curves are smoothed, in EUR/MWh. Each sees other chances. */
const BAND = { least: 0.4, most: 5 };
/** A task all but solves its model, so a few that bring nothing halve its promise. */
const PATIENT_TASKS = 2;
const FROM_SAMPLE = 0.25;

export class SurrogateAnnealing implements Subsolver {
  readonly name = 'surrogate-annealing';

  constructor(private readonly proposals: Proposals) {}

  promise(): number {
    return this.proposals.promise(this.name) / (1 + this.proposals.barrenTasks(this.name) / PATIENT_TASKS);
  }

  nextTask(work: number, serial: number): Task | undefined {
    const begun = this.proposals.begin(this.name, work, serial, FROM_SAMPLE);
    return begun && task(ANNEAL_SURROGATE, ...begun);
  }
}

export function annealSurrogate(context: Context, outset: Outset): Finding {
  const { solver } = context;
  const before = solver.work;
  const day = new WholeDay(solver, sharedProblem(context), outset);
  try {
    day.begin();
    return new Annealer(solver, day, outset).search(() => solver.work - before);
  } catch (error) {
    if (!solver.survives(error)) throw error;
    return { best: undefined, moves: 0, work: solver.work - before };
  } finally {
    day.dispose();
  }
}

class Annealer {
  private readonly random: Random;
  private readonly model: QuadraticModel;
  /** The walker moves on the model, and the judge follows it on the whole day. */
  private readonly walker: Metropolis;
  private readonly judge: Metropolis;
  private readonly free: number[];

  constructor(
    solver: Solver,
    private readonly day: WholeDay,
    private readonly outset: Outset,
  ) {
    const random = new Random(outset.seed);
    this.random = random;
    this.judge = new Metropolis(day, random, solver);
    this.judge.moves.allow(outset.units);
    if (outset.start) {
      this.judge.best = undefined;
      this.judge.roundTo(outset.start, true);
    }
    const members = nearestUnits(day, outset.units, random.between(NEAREST_UNITS.least, NEAREST_UNITS.most), random);
    const around = { ...outset.reference, ...day.point };
    const respond = priceResponse(day.problem, around, random.between(BAND.least, BAND.most));
    this.model = new QuadraticModel(day, members, respond);
    this.walker = new Metropolis(this.model, random, solver);
    this.free = members.filter((unit) => this.judge.moves.free[unit]);
    this.walker.moves.allow(this.free);
  }

  /** It goes on for at least as long as it took to get ready. */
  search(solverWork: () => number): Finding {
    const { day, model, judge, outset, random } = this;
    const work = (): number => Math.ceil(solverWork() + day.work + model.work);
    const lastWork = work() + Math.max(outset.work, work());
    for (let runs = 1; ; runs++) {
      const notableEur = Math.max(this.bestEur, 0) + STREAK.share * outset.gapEur;
      this.run(outset.gapEur * random.between(HEAT.least, HEAT.most));
      const goesOn = work() < lastWork || (this.bestEur > notableEur && runs < STREAK.runs);
      if (!goesOn || (judge.best && !judge.goTo(judge.best.ratios))) break;
    }
    return { best: judge.best, moves: this.walker.tried, work: work() };
  }

  private get bestEur(): number {
    return this.judge.best?.welfareEur ?? -Infinity;
  }

  private run(heatEur: number): void {
    this.model.sparesEur.fill(0);
    this.cool(heatEur, SWEEPS);
    this.kick();
    for (let round = 0; this.follow() && round < CORRECTIONS.most; round++)
      this.cool(CORRECTIONS.heat * heatEur, CORRECTIONS.sweeps * SWEEPS);
    this.judge.rejectLosers();
  }

  /** From where the day stands. */
  private cool(heatEur: number, sweeps: number): void {
    const { model, walker } = this;
    model.recentre();
    walker.best = undefined;
    this.rescue();
    walker.weight = 1;
    walker.cool(this.free, [heatEur, HEAT.last * heatEur], Infinity, sweeps);
  }

  /** Takes the day to the walker's best. False when that is nothing new. */
  private follow(): boolean {
    const { day, model, walker, judge, outset } = this;
    const found = walker.best;
    const centre = day.ratios.values.slice();
    if (!found || found.welfareEur <= this.bestEur + 0.01) return false;
    if (found.ratios.every((ratio, unit) => ratio > 0 === centre[unit] > 0) || !judge.goTo(found.ratios)) return false;
    walker.goTo(found.ratios);
    model.learn(centre);
    judge.repair(Math.min(REPAIR.mostMoves, Math.floor((REPAIR.share * outset.work) / (day.trialWork + 1))));
    return true;
  }

  /** A large order lies behind a ridge that no temperature which suits the others would cross, so each is forced in. */
  private kick(): void {
    const { model, walker } = this;
    const isOut = (unit: number): boolean => model.ratios.values[unit] === 0;
    const goBack = (): unknown => walker.best && walker.goTo(walker.best.ratios);
    const worthOf = (unit: number): number => {
      const worthEur = walker.moves.change(unit) ? model.mostGainEur() : 0;
      model.drop();
      return worthEur;
    };
    goBack();
    const wanted = this.free
      .filter(isOut)
      .map((unit) => ({ unit, worthEur: worthOf(unit) }))
      .filter(({ worthEur }) => worthEur > 0)
      .sort((a, b) => b.worthEur - a.worthEur)
      .slice(0, KICKS.units);
    for (const { unit, worthEur } of Array.from({ length: KICKS.rounds }, () => wanted).flat()) {
      if (!isOut(unit)) continue;
      if (walker.moves.change(unit) && walker.force()) this.settleAround(unit, worthEur);
      else model.drop();
      goBack();
    }
  }

  /** A walk would simply reject a loser, although a few other changes may be enough to save it. */
  private rescue(): void {
    const { day, walker } = this;
    const losers = day.losers().filter((unit) => walker.moves.free[unit]);
    for (let round = 0; round < RESCUES.count && losers.length > 0; round++) {
      const unit = losers[round % losers.length];
      this.settleAround(unit, RESCUES.stakeInLosses * day.lossOf(unit));
      walker.goTo(day.ratios.values);
    }
  }

  private settleAround(unit: number, stakeEur: number): void {
    const { model, walker, random } = this;
    const heatEur = stakeEur * random.between(HOLD.leastHeat, HOLD.mostHeat);
    const near = model.neighboursOf(unit).filter((own) => walker.moves.free[own]);
    walker.holding(unit, 1, () => {
      walker.cool(near, [heatEur, HEAT.last * heatEur], Infinity, HOLD.sweeps);
      walker.repair(HOLD.repairMoves);
    });
  }
}

const ANNEAL_SURROGATE = procedure(import.meta.url, annealSurrogate);
