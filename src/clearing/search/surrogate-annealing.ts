// Annealing on a quadratic model of the orders nearest the money (see `dispatch/quadratic-model.ts`), which makes a
// thousand moves in the time that a large network takes to clear one. What it finds is cleared on the true curves; the
// model is then centred there, and a cooler run mends what the model got wrong.
import { type Context, procedure } from '../../threads/procedure.js';
import { Metropolis } from './dispatch/metropolis.js';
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
/** In EUR/MWh: a unit that is worth this much more to welfare than to itself counts as half as far from the money. */
const EXCESS_SCALE = 0.3;
const SWEEPS = 150;
/** Their temperatures are shares of the unit's worth. */
const KICKS = { units: 10, rounds: 5, leastHeat: 0.005, mostHeat: 0.1, sweeps: 40, repairMoves: 400 };
const RESCUES = 16;
const RESCUE_HEAT = 5;
const CORRECTIONS = 6;
/** A task goes on for at least this many times the work of drawing up its model. */
const SETUP_PAYBACK = 1;
const NOTABLE_SHARE = 0.02;
const MOST_EXTRA_RUNS = 3;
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
    const random = new Random(outset.seed);
    const judge = new Metropolis(day, random, solver);
    judge.moves.allow(outset.units);
    if (outset.start) judge.roundTo(outset.start, true);
    const members = nearestUnits(day, outset.units, random);
    const around = { ...outset.reference, ...day.point };
    const model = new QuadraticModel(
      day,
      members,
      priceResponse(day.problem, around, random.between(BAND.least, BAND.most)),
    );
    const walker = new Metropolis(model, random, solver);
    const free = members.filter((unit) => judge.moves.free[unit]);
    walker.moves.allow(free);
    const work = (): number => Math.ceil(solver.work - before + day.work + model.work);
    const stint = Math.max(outset.work, SETUP_PAYBACK * work());
    // Solving a finding for real takes as long as a run, so a task goes on while it gains.
    for (let lastWork = work() + stint, runs = 1; ; runs++) {
      const beforeEur = judge.best?.welfareEur ?? -Infinity;
      run({ day, judge, model, walker, free, random }, outset.gapEur * random.between(HEAT.least, HEAT.most));
      const gained = (judge.best?.welfareEur ?? -Infinity) > Math.max(beforeEur, 0) + NOTABLE_SHARE * outset.gapEur;
      if (work() > lastWork && !(gained && runs < MOST_EXTRA_RUNS)) break;
      if (judge.best && !judge.goTo(judge.best.ratios)) break;
    }
    return { best: judge.best, moves: walker.tried, work: work() };
  } catch (error) {
    if (!solver.survives(error)) throw error;
    return { best: undefined, moves: 0, work: solver.work - before };
  } finally {
    day.dispose();
  }
}

/** The walker moves on the model, and the judge follows it on the true day. */
interface Pair {
  day: WholeDay;
  judge: Metropolis;
  model: QuadraticModel;
  walker: Metropolis;
  free: number[];
  random: Random;
}

function run(pair: Pair, firstHeatEur: number): void {
  const { day, judge, model, walker, free } = pair;
  model.sparesEur.fill(0);
  for (let round = 0; round <= CORRECTIONS; round++) {
    const heatEur = round === 0 ? firstHeatEur : 0.1 * firstHeatEur;
    model.recentre();
    walker.best = undefined;
    rescue(
      pair,
      day.losers().filter((unit) => walker.moves.free[unit]),
    );
    walker.weight = 1;
    walker.cool(free, [heatEur, HEAT.last * heatEur], Infinity, round === 0 ? SWEEPS : SWEEPS / 4);
    if (round === 0) kick(pair);
    const found = walker.best as Metropolis['best'];
    if (!found || found.welfareEur <= (judge.best?.welfareEur ?? -Infinity) + 0.01) break;
    const centre = day.ratios.values.slice();
    if (found.ratios.every((ratio, unit) => ratio > 0 === centre[unit] > 0) || !judge.goTo(found.ratios)) break;
    walker.goTo(found.ratios);
    model.learn(centre);
  }
  judge.rejectLosers();
}

/** A large order lies behind a ridge that no temperature which suits the others would cross, so each is forced in. */
function kick(pair: Pair): void {
  const { model, walker, free } = pair;
  const isOut = (unit: number): boolean => model.ratios.values[unit] === 0;
  const goBack = (): unknown => walker.best && walker.goTo(walker.best.ratios);
  goBack();
  const wanted = free
    .filter(isOut)
    .map((unit) => {
      const worthEur = walker.moves.change(unit) ? model.mostGainEur() : 0;
      model.drop();
      return { unit, worthEur };
    })
    .filter(({ worthEur }) => worthEur > 0)
    .sort((a, b) => b.worthEur - a.worthEur)
    .slice(0, KICKS.units);
  for (const { unit, worthEur } of Array.from({ length: KICKS.rounds }, () => wanted).flat()) {
    if (!isOut(unit)) continue;
    if (walker.moves.change(unit) && walker.force()) settleAround(pair, unit, worthEur);
    else model.drop();
    goBack();
  }
}

/** A walk would simply reject a loser, although a few other changes may be enough to save it. */
function rescue(pair: Pair, losers: number[]): void {
  const { day, walker } = pair;
  for (let round = 0; round < RESCUES && losers.length > 0; round++) {
    const unit = losers[round % losers.length];
    settleAround(pair, unit, RESCUE_HEAT * day.lossOf(unit));
    walker.goTo(day.ratios.values);
  }
}

function settleAround({ model, walker, random }: Pair, unit: number, stakeEur: number): void {
  const heatEur = stakeEur * random.between(KICKS.leastHeat, KICKS.mostHeat);
  const near = model.neighboursOf(unit).filter((own) => walker.moves.free[own]);
  walker.holding(unit, 1, () => {
    walker.cool(near, [heatEur, HEAT.last * heatEur], Infinity, KICKS.sweeps);
    walker.repair(KICKS.repairMoves);
  });
}

/** By how far prices would have to move for a unit to change sides, give or take; with families and accepted rivals. */
function nearestUnits(day: WholeDay, units: number[], random: Random): number[] {
  const { problem, profiles } = day;
  const { families, familyOf, exclusive } = problem;
  const accepted = (unit: number): boolean => day.ratios.values[unit] > 0;
  const holders = exclusive.map((group) => group.filter(accepted));
  const rivalsOf = (unit: number): number[] => problem.units[unit].groups.flatMap((group) => holders[group]);
  const gains = profiles.map(({ gainEur, worthEur }) => Math.min(gainEur, worthEur));
  const sum = (own: number[], sign: number): number =>
    own.reduce((eur, unit) => eur + Math.max(0, sign * gains[unit]), 0);
  const ranks = problem.units.map(({ parents, children, energyMwh }, unit) => {
    const rejectedParents = parents.filter((parent) => !accepted(parent));
    const awayEur = accepted(unit)
      ? gains[unit] + sum(children.filter(accepted), 1)
      : (sum(rivalsOf(unit), 1) + sum(rejectedParents, -1) - gains[unit] - sum(children, 1)) * random.between(1, 2);
    // An income condition can hold back far more welfare than the order's own gain shows.
    return Math.max(awayEur, 0) / (energyMwh + (profiles[unit].worthEur - gains[unit]) / EXCESS_SCALE + 1e-9);
  });
  const count = random.between(NEAREST_UNITS.least, NEAREST_UNITS.most);
  const chosen = new Set(units.toSorted((a, b) => ranks[a] - ranks[b]).slice(0, count));
  for (const unit of chosen) for (const own of [...families[familyOf[unit]], ...rivalsOf(unit)]) chosen.add(own);
  return [...chosen];
}

const ANNEAL_SURROGATE = procedure(import.meta.url, annealSurrogate);
