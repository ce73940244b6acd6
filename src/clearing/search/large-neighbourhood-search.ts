// Large neighbourhood search around the incumbent. Each round frees the orders of a few hours, forces a change among
// them that no single move would make, holds it while the others settle around it, and keeps the outcome if it is better.
// The change is one order switched, or what another good selection has in those hours (path relinking).
import { type Context, procedure } from '../../threads/procedure.js';
import { type Finding, type Outset, Walk } from './dispatch/walk.js';
import type { Proposals } from './proposals.js';
import { Random } from './random.js';
import { type Shared, type Subsolver, type Task, task } from './subsolver.js';

/** The range of a round's first temperature, as shares of the gap; and its last, as a share of its first. */
const HEAT = { least: 0.0003, most: 0.01, last: 0.05 };
const SWEEPS = { least: 2, most: 30 };
/** Losses are cheap at first, so that the forced change is made room for rather than undone. */
const FIRST_WEIGHT = 0.5;
/** A round that ends within this many first temperatures of the best is followed by a colder one on all free units. */
const NEARLY_AS_GOOD = 20;
const RELINKING = 0.3;
/** Some tasks start from another good selection instead, which may lie in a better valley. */
const FROM_ELITE = 0.3;
const MOST_DRAWS = 100;

export interface Neighbourhoods extends Outset {
  guides: Float64Array[];
}

export class LargeNeighbourhoodSearch implements Subsolver {
  readonly name = 'large-neighbourhood-search';

  constructor(
    private readonly shared: Shared,
    private readonly proposals: Proposals,
  ) {}

  promise(): number {
    return this.proposals.promise(this.name);
  }

  nextTask(work: number, serial: number): Task | undefined {
    const begun = this.shared.state.incumbent && this.proposals.begin(this.name, work, serial, 0);
    if (!begun) return undefined;
    const [outset, take] = begun;
    const guides = this.proposals.elites.map(({ ratios }) => ratios);
    const random = new Random(~serial);
    const start = random.next() < FROM_ELITE ? guides[random.below(guides.length)] : undefined;
    return task(SEARCH_NEIGHBOURHOODS, { ...outset, start, guides }, take);
  }
}

export function searchNeighbourhoods(context: Context, input: Neighbourhoods): Finding {
  const walk = new Walk(context, input);
  const { problem, dispatch, metropolis, random, units } = walk;
  // By unit, a bit for each hour that it trades in.
  const hoursOf = problem.units.map(({ tradingRows }) =>
    tradingRows.reduce((mask, row) => mask | (1 << problem.zonePeriods[row].hour), 0),
  );
  while (walk.workLeft > 0) {
    const guide = random.next() < RELINKING ? input.guides.at(random.below(input.guides.length)) : undefined;
    const differing = guide ? units.filter((unit) => guide[unit] > 0 !== dispatch.ratios.values[unit] > 0) : [];
    const seed = differing[random.below(differing.length)] ?? promising(walk, input.gapEur);
    const isNear = (unit: number): boolean => (hoursOf[unit] & hoursOf[seed]) !== 0;
    const changed =
      guide && differing.length > 0
        ? differing.filter(isNear).every((unit) => metropolis.moves.set(unit, guide[unit]))
        : metropolis.moves.change(seed);
    if (!changed) dispatch.drop();
    else if (metropolis.force()) settleAround(walk, seed, units.filter(isNear), input.gapEur);
    dispatch.charge(20 * units.length);
    if (metropolis.best) metropolis.goTo(metropolis.best.ratios);
  }
  return walk.finding();
}

function settleAround(walk: Walk, seed: number, near: number[], gapEur: number): void {
  const { dispatch, metropolis, random, units } = walk;
  const heatEur = gapEur * random.between(HEAT.least, HEAT.most);
  const sweeps = random.between(SWEEPS.least, SWEEPS.most);
  metropolis.holding(seed, FIRST_WEIGHT, () =>
    metropolis.cool(near, [heatEur, HEAT.last * heatEur], walk.workLeft, sweeps),
  );
  if (dispatch.welfareEur > (metropolis.best?.welfareEur ?? -Infinity) - NEARLY_AS_GOOD * heatEur) {
    metropolis.cool(units, [HEAT.last * heatEur, HEAT.last ** 2 * heatEur], walk.workLeft, sweeps / 2);
  }
}

/** A unit whose switching gains, or costs little, to first order; more often a large one. */
function promising({ dispatch, random, units }: Walk, gapEur: number): number {
  const scaleEur = gapEur * random.between(0.01, 1);
  for (let draws = 1; ; draws++) {
    const unit = units[random.below(units.length)];
    const gainEur = (dispatch.ratios.values[unit] > 0 ? -1 : 1) * dispatch.worthEur(unit);
    const sizeable = dispatch.energyMwh[unit] >= dispatch.energyMwh[units[random.below(units.length)]];
    if (draws > MOST_DRAWS || (sizeable && gainEur > scaleEur * Math.log(random.next()))) return unit;
  }
}

const SEARCH_NEIGHBOURHOODS = procedure(import.meta.url, searchNeighbourhoods);
