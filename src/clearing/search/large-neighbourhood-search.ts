// Large neighbourhood search around the incumbent. Each round frees the orders of a few hours, forces a change among
// them that no single move would make, holds it while the others settle around it, and keeps the outcome if it is better.
// The change is one order switched, or what another good selection has in those hours (path relinking).
import { type Context, procedure } from '../../threads/procedure.js';
import type { Visited } from './dispatch/metropolis.js';
import { type Finding, type Outset, Walk } from './dispatch/walk.js';
import type { Proposals } from './proposals.js';
import { Random } from './random.js';
import { type Shared, type Subsolver, type Task, task } from './subsolver.js';

/** The range of a round's first temperature, as shares of the gap; and its last, as a share of its first. */
const HEAT = { least: +(process.env.L0 ?? 0.0003), most: +(process.env.L1 ?? 0.01), last: 0.05 };
const SWEEPS = { least: +(process.env.S0 ?? 5), most: +(process.env.S1 ?? 60) };
const RELINKING = 0.3;
/** Some tasks start from another good selection instead, which may lie in a better valley. */
const FROM_ELITE = +(process.env.FE ?? 0.3);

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
    const begun = this.shared.standing.best && this.proposals.begin(this.name, work, serial, 0);
    if (!begun) return undefined;
    const guides = this.proposals.elites.map(({ ratios }) => ratios);
    const random = new Random(-serial);
    const start = random.next() < FROM_ELITE ? guides[random.below(guides.length)] : undefined;
    return task(SEARCH_NEIGHBOURHOODS, { ...begun[0], start, guides }, begun[1]);
  }
}

export function searchNeighbourhoods(context: Context, input: Neighbourhoods): Finding {
  const walk = new Walk(context, input);
  const { problem, dispatch, metropolis, random, units } = walk;
  const hoursOf = new Map(
    units.map((unit) => [
      unit,
      problem.units[unit].tradingRows.reduce((mask, row) => mask | (1 << problem.zonePeriods[row].hour), 0),
    ]),
  );
  while (walk.workLeft > 0) {
    const home: Visited | undefined = metropolis.best;
    const guide = random.next() < RELINKING ? input.guides[random.below(input.guides.length)] : undefined;
    const differs = (unit: number): boolean => !!guide && guide[unit] > 0 !== dispatch.ratios.values[unit] > 0;
    const differing = units.filter(differs);
    const seed = differing[random.below(differing.length)] ?? promising(walk, input.gapEur);
    const hours = hoursOf.get(seed) ?? 0;
    const near = units.filter((unit) => ((hoursOf.get(unit) ?? 0) & hours) !== 0);
    const changes = guide && differs(seed) ? near.filter(differs) : undefined;
    if (
      changes ? changes.every((unit) => metropolis.moves.set(unit, guide?.[unit] ?? 0)) : metropolis.moves.change(seed)
    ) {
      metropolis.force();
      metropolis.weight = +(process.env.W0 ?? 0.5);
      const heatEur = input.gapEur * random.between(HEAT.least, HEAT.most);
      const sweeps = random.between(SWEEPS.least, SWEEPS.most);
      metropolis.moves.free[seed] = 0;
      metropolis.cool(near, [heatEur, HEAT.last * heatEur], walk.workLeft, sweeps);
      metropolis.moves.free[seed] = 1;
      if (dispatch.welfareEur > (metropolis.best?.welfareEur ?? -Infinity) - 20 * heatEur) {
        metropolis.cool(units, [HEAT.last * heatEur, HEAT.last ** 2 * heatEur], walk.workLeft, sweeps / 2);
      }
    } else dispatch.drop();
    dispatch.charge(20 * units.length);
    const kept = metropolis.best ?? home;
    if (kept) metropolis.goTo(kept.ratios);
  }
  return walk.finding();
}

/** A unit whose switching costs little to first order, or gains. */
function promising({ dispatch, random, units }: Walk, gapEur: number): number {
  const scaleEur = gapEur * random.between(0.01, 1);
  for (let tries = 1; ; tries++) {
    const unit = units[random.below(units.length)];
    const gainEur = (dispatch.ratios.values[unit] > 0 ? -1 : 1) * dispatch.worthEur(unit);
    const sizeable = dispatch.energyMwh[unit] >= dispatch.energyMwh[units[random.below(units.length)]];
    if (tries > 100 || (sizeable && gainEur > scaleEur * Math.log(random.next()))) return unit;
  }
}

const SEARCH_NEIGHBOURHOODS = procedure(import.meta.url, searchNeighbourhoods);
