// Settles the volumes of the bids at national prices. Every trial solves the welfare program with a volume for each
// hour, so all hours are scanned at once. Hours that depend on each other then take joint steps.

import { AT_BOUND } from '../../../solver/convex.js';
import { type Box, clamp, copyBox } from '../../../solver/program.js';
import type { NationalDemand, NationalHour } from '../../model/model.js';
import { targetsMw } from '../../model/national.js';
import { PRICE_NOISE } from '../../pricing/dual-face.js';
import { isBalanced, standingOf } from '../../pricing/national.js';
import { findPrices, leastPrices } from '../../pricing/prices.js';
import { isCurtailed } from '../../ties/restricted.js';
import type { Optimiser, Optimum } from '../optimum.js';
import type { Workspace } from '../outcome.js';
import type { Tolls } from '../tolls.js';
import { JointSteps, type Position } from './joint-step.js';
import { Scan, type Trial } from './scan.js';

const MOST_SCANS = 6;
const STEPS_PER_SCAN = 25;
/** An imbalance this small is the least. */
const NO_IMBALANCE_EUR = 1e-3;
/** Less than this is no volume, but what is left of a search for one. */
const LEAST_MW = 1e-4;
/** In MW. A zone without volume needs its least price too, for the scan to look ahead. */
const LEAST_WEIGHT = 1e-3;

interface Priced {
  optimum: Optimum;
  position: Position;
}

export class NationalVolumes {
  private readonly hours: NationalHour[];
  /** Those that get nothing, and go short. */
  private readonly passedOver = new Set<NationalDemand>();

  constructor(
    private readonly workspace: Workspace,
    private readonly optimiser: Optimiser,
    private readonly tolls: Tolls,
    private box: Box,
  ) {
    this.hours = workspace.model.national;
  }

  /** The optimum at the volumes that balance, or else at the last that were tried. Undefined when none has one. */
  settle(relaxed: Float64Array): Optimum | undefined {
    const relaxedMw = this.hours.map(({ demands }) => demands.reduce((mw, { column }) => mw + relaxed[column], 0));
    const first = this.balance(relaxedMw, [...this.hours.keys()]);
    const blocked = first ? this.passOver(first.position) : [];
    return ((first && blocked.length > 0 && this.balance(first.position.volumesMw, blocked)) || first)?.optimum;
  }

  /**
   * Bids in a zone at its maximum price can keep any volume from paying. They then go unserved, so that those of the
   * other zones get their turn. Returns the hours in which they do.
   */
  private passOver({ volumesMw, published }: Position): number[] {
    const { zones } = this.workspace.model.market;
    return [...this.hours.keys()].filter((index) => {
      const { demands } = this.hours[index];
      const scarce = demands.filter(({ zone, row }) => published[row] >= zones[zone].maxPrice - PRICE_NOISE);
      if (volumesMw[index] > 0 || scarce.length === 0 || scarce.length === demands.length) return false;
      for (const demand of scarce) this.passedOver.add(demand);
      return true;
    });
  }

  /** Starts by scanning the hours in `indices`. */
  private balance(fromMw: number[], indices: number[]): Priced | undefined {
    const { solver, model } = this.workspace;
    let [volumesMw, off] = [fromMw, indices];
    let last: Priced | undefined;
    let tolerable: Priced | undefined;
    for (let scans = 0; scans < MOST_SCANS && !tolerable; scans++) {
      const steps = new JointSteps(solver, model);
      // Sharing curtailment can move prices, and costs many solves. So only the hours that it upsets are scanned with it.
      const sharing = scans > 0;
      // Just beyond a volume a direction may have to be taken, and the prices that balance it may need that too.
      if (scans > 0) this.box = this.optimiser.withDirections(this.box);
      let next = this.scan(volumesMw, off, sharing);
      for (let step = 0; next && step < STEPS_PER_SCAN; step++) {
        solver.watcher.checkpoint();
        const optimum = this.optimumAt(next);
        if (!optimum) break;
        const position = this.priced(optimum, next);
        [last, volumesMw] = [{ optimum, position }, next];
        off = this.unbalanced(position, NO_IMBALANCE_EUR);
        if (off.length === 0) return last;
        if (!sharing && this.optimiser.floorCount > 0) break;
        if (this.unbalanced(position, Infinity).length === 0) tolerable = last;
        next = steps.from(position);
        if (next?.every((mw, index) => Math.abs(mw - volumesMw[index]) < AT_BOUND / 100)) break;
      }
    }
    return tolerable ?? last;
  }

  /** The hours whose imbalance is above `mostEur`, or their own limit. */
  private unbalanced({ values, box, published }: Position, mostEur: number): number[] {
    return [...this.hours.keys()].filter((index) => {
      const hour = this.hours[index];
      const standing = standingOf(this.workspace.model, hour, values, box);
      return !isBalanced(standing, published, Math.min(mostEur, hour.national.imbalanceEur));
    });
  }

  /** The bounds that its prices answer to. */
  private capped(optimum: Optimum): Box {
    const box = copyBox(optimum.box);
    this.tolls.cap(box, optimum);
    return box;
  }

  private priced(optimum: Optimum, volumesMw: number[]): Position {
    const box = this.capped(optimum);
    const { duals, published } = findPrices(this.workspace.solver, this.workspace.model, optimum, box);
    return { volumesMw, values: optimum.values, box, duals, published };
  }

  /** Scans some hours, with the others held. */
  private scan(fromMw: number[], indices: number[], sharing: boolean): number[] | undefined {
    const scans = new Map(indices.map((index) => [index, new Scan(this.hours[index], fromMw[index])]));
    for (;;) {
      const volumesMw = fromMw.map((mw, index) => scans.get(index)?.mw ?? mw);
      const open = [...scans].filter(([, { done }]) => !done);
      if (open.length === 0) return volumesMw.map((mw) => (mw < LEAST_MW ? 0 : mw));
      this.workspace.solver.watcher.checkpoint();
      const trials = this.trialsAt(volumesMw, sharing);
      if (!trials) return undefined;
      for (const [index, scan] of open) scan.learn(trials[index]);
    }
  }

  private trialsAt(volumesMw: number[], sharing: boolean): Trial[] | undefined {
    const { solver, model } = this.workspace;
    const { takers, market } = model;
    const firm = this.asFirm(volumesMw, false) ?? this.asFirm(volumesMw, true);
    if (!firm) return undefined;
    const optimum =
      (sharing && takers.some((taker) => isCurtailed(taker, firm.values)) && this.fixed(firm, volumesMw)) || firm;
    const weights = new Map<number, number>();
    for (const { row, firm: column } of this.hours.flatMap(({ demands }) => demands)) {
      weights.set(row, (weights.get(row) ?? LEAST_WEIGHT) + firm.values[column]);
    }
    const least = leastPrices(solver, model, optimum, this.capped(optimum), [...weights]);
    return this.hours.map(({ demands }, index) => {
      const servedMw = demands.map((own) => firm.values[own.firm]);
      const short = targetsMw(this.hours[index], volumesMw[index]).map(
        (mw, k) => servedMw[k] < mw - AT_BOUND || this.passedOver.has(demands[k]),
      );
      const prices = demands.map(({ zone, row }, k) => {
        const { minPrice, maxPrice } = market.zones[zone];
        return short[k] ? maxPrice : clamp(least[row], minPrice, maxPrice);
      });
      return { mw: volumesMw[index], prices, servedMw, short };
    });
  }

  private optimumAt(volumesMw: number[]): Optimum | undefined {
    const firm = this.asFirm(volumesMw, false);
    return firm && this.fixed(firm, volumesMw);
  }

  /** Serves these volumes as far as the network allows. */
  private asFirm(volumesMw: number[], spilling: boolean): Optimum | undefined {
    const box = copyBox(this.box);
    this.hours.forEach((hour, index) => {
      const targets = targetsMw(hour, volumesMw[index]);
      hour.demands.forEach((demand, k) => {
        const { column, firm, spill } = demand;
        box.upper[column] = 0;
        box.upper[firm] = this.passedOver.has(demand) ? 0 : targets[k];
        box.upper[spill] = spilling ? this.workspace.model.reachMw : 0;
      });
    });
    return this.optimiser.solve(box);
  }

  /** The optimum in which the bids get what they got as firm demand, at their own value. */
  private fixed({ values, box: trial }: Optimum, volumesMw: number[]): Optimum | undefined {
    const box = copyBox(trial);
    const targets = this.hours.flatMap((hour, index) => targetsMw(hour, volumesMw[index]));
    for (const [k, { column, firm, spill }] of this.hours.flatMap(({ demands }) => demands).entries()) {
      const targetMw = targets[k];
      const servedMw = clamp(values[firm], 0, targetMw);
      box.lower[column] = servedMw;
      box.upper[column] = servedMw < targetMw - AT_BOUND ? targetMw : servedMw;
      box.upper[firm] = 0;
      box.upper[spill] = 0;
    }
    const unshared = this.optimiser.solve(box);
    return unshared && this.optimiser.share(unshared);
  }
}
