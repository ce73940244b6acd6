// Annealing on a quadratic model of the orders nearest the money (see `dispatch/quadratic-model.ts`), which makes a
// thousand moves in the time that a large network takes to clear one. What it finds is cleared on the true curves; the
// model is then centred there, and a cooler run mends what the model got wrong.
import { type Context, procedure } from '../../threads/procedure.js';
import { Metropolis } from './dispatch/metropolis.js';
import { priceResponse } from './dispatch/price-response.js';
import { QuadraticModel } from './dispatch/quadratic-model.js';
import { type Finding, type Outset, Walk } from './dispatch/walk.js';
import type { Proposals } from './proposals.js';
import type { Random } from './random.js';
import { type Subsolver, type Task, task } from './subsolver.js';

const NEAREST_UNITS = { least: 200, most: 400 };
/** The range of a run's first temperature, as shares of the gap; and its last, as a share of its first. */
const HEAT = { least: 0.0005, most: 0.02, last: 0.02 };
/** In EUR/MWh: a unit that is worth this much more to welfare than to itself counts as half as far from the money. */
const EXCESS_SCALE = 0.3;
const SWEEPS = 150;
/** Their temperatures are shares of the unit's worth. */
const KICKS = { units: 10, rounds: 5, leastHeat: 0.005, mostHeat: 0.1, sweeps: 40, repairMoves: 400 };
const CORRECTIONS = 6;
const REPAIR_MOVES = 40;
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
  const walk = new Walk(context, outset);
  const { problem, dispatch, metropolis, random } = walk;
  const members = nearestUnits(walk, random.between(NEAREST_UNITS.least, NEAREST_UNITS.most));
  const respond = priceResponse(problem, outset.reference, random.between(BAND.least, BAND.most));
  const model = new QuadraticModel(dispatch, members, respond);
  const surrogate = new Metropolis(model, random, context.solver);
  const free = members.filter((unit) => metropolis.moves.free[unit]);
  surrogate.moves.allow(free);
  let unconfirmed: Finding['unconfirmed'];
  do {
    let heatEur = outset.gapEur * random.between(HEAT.least, HEAT.most);
    model.cautionEur.set(dispatch.cautionEur);
    for (let run = 0; run <= CORRECTIONS; run++) {
      model.recentre();
      surrogate.best = undefined;
      surrogate.weight = 1;
      surrogate.cool(free, [heatEur, HEAT.last * heatEur], Infinity, run === 0 ? SWEEPS : SWEEPS / 4);
      if (run === 0) kick(model, surrogate, free, random);
      const found = surrogate.best as Metropolis['best'];
      if (!found || found.welfareEur <= (metropolis.best?.welfareEur ?? -Infinity) + 0.01) break;
      if (found.welfareEur > (unconfirmed?.welfareEur ?? 0)) unconfirmed = found;
      metropolis.goTo(found.ratios);
      if (run === 0) heatEur *= 0.1;
      for (const unit of dispatch.losers()) model.cautionEur[unit] += dispatch.lossOf(unit) / 2;
      const promiseEur = dispatch.welfareEur - (metropolis.best?.welfareEur ?? -Infinity);
      if (dispatch.lossEur >= promiseEur / 4) continue;
      metropolis.repair(REPAIR_MOVES);
      metropolis.rejectLosers();
    }
    if (metropolis.best) metropolis.goTo(metropolis.best.ratios);
  } while (walk.workLeft > model.work);
  const finding = walk.finding();
  return { ...finding, unconfirmed, moves: surrogate.tried, work: finding.work + Math.ceil(model.work) };
}

/** A large order lies behind a ridge that no temperature which suits the others would cross, so each is forced in. */
function kick(model: QuadraticModel, walker: Metropolis, free: number[], random: Random): void {
  const { moves } = walker;
  const isOut = (unit: number): boolean => model.ratios.values[unit] === 0;
  if (walker.best) walker.goTo(walker.best.ratios);
  const wanted = free
    .filter(isOut)
    .sort((a, b) => model.worthEur(b) - model.worthEur(a))
    .slice(0, KICKS.units);
  for (const unit of Array.from({ length: KICKS.rounds }, () => wanted).flat()) {
    const heatEur = model.worthEur(unit) * random.between(KICKS.leastHeat, KICKS.mostHeat);
    if (!isOut(unit) || !(heatEur > 0)) continue;
    if (moves.change(unit) && walker.force()) {
      const near = model.neighboursOf(unit).filter((own) => moves.free[own]);
      walker.weight = 1;
      moves.free[unit] = 0;
      walker.cool(near, [heatEur, HEAT.last * heatEur], Infinity, KICKS.sweeps);
      walker.repair(KICKS.repairMoves);
      moves.free[unit] = 1;
    } else model.drop();
    if (walker.best) walker.goTo(walker.best.ratios);
  }
}

/** By how far prices would have to move for a unit to change sides, give or take; with families and accepted rivals. */
function nearestUnits({ problem, dispatch, random, units }: Walk, count: number): number[] {
  const { families, familyOf, exclusive } = problem;
  const accepted = (unit: number): boolean => dispatch.ratios.values[unit] > 0;
  const holders = exclusive.map((group) => group.filter(accepted));
  const rivalsOf = (unit: number): number[] => problem.units[unit].groups.flatMap((group) => holders[group]);
  const gains = problem.units.map((_, unit) => Math.min(dispatch.profileOf(unit).gainEur, dispatch.worthEur(unit)));
  const sum = (own: number[], sign: number): number =>
    own.reduce((eur, unit) => eur + Math.max(0, sign * gains[unit]), 0);
  const distances = problem.units.map(({ parents, children, energyMwh }, unit) => {
    const obstaclesEur =
      sum(rivalsOf(unit), 1) +
      sum(
        parents.filter((parent) => !accepted(parent)),
        -1,
      );
    const awayEur = accepted(unit)
      ? gains[unit] + sum(children.filter(accepted), 1)
      : obstaclesEur - gains[unit] - sum(children, 1);
    return (Math.max(awayEur, 0) / (energyMwh + 1e-9)) * (accepted(unit) ? 1 : random.between(1, 2));
  });
  // An income condition can hold back far more welfare than the order's own gain shows.
  const ranks = distances.map((distance, unit) => {
    const excess = (dispatch.worthEur(unit) - gains[unit]) / (problem.units[unit].energyMwh + 1e-9);
    return distance / (1 + excess / EXCESS_SCALE);
  });
  const taken = new Set(units.toSorted((a, b) => ranks[a] - ranks[b]).slice(0, count));
  const nearest = units.filter((unit) => taken.has(unit)).sort((a, b) => distances[a] - distances[b]);
  const chosen = new Set(nearest);
  for (const unit of chosen) for (const own of [...families[familyOf[unit]], ...rivalsOf(unit)]) chosen.add(own);
  return [...chosen];
}

const ANNEAL_SURROGATE = procedure(import.meta.url, annealSurrogate);
