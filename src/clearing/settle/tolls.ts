// An exchange runs from dear to cheap when it is paid for the relief that it gives. A toll takes that pay away:
//
//   toll = max(0, −Σ shadow price × (PTDF from − PTDF to))
//
// The exchange then flows only as far as it leaves the importer no cheaper, and its relief still counts in full.
// Tolls move the shadow prices, so they are found by fixed-point iteration, with a margin that lets it end.
// They are no part of a result: caps at the tolled flows give the same optimum.
import { hoursOf } from '../../market/calendar.js';
import { EXACT } from '../../solver/convex.js';
import type { Box, Point } from '../../solver/program.js';
import type { AuctionModel, RegionPeriod } from '../model/model.js';
import {
  adverseExchanges,
  type Direction,
  intuitiveDirections,
  publishedPrices,
  spreadAt,
} from '../pricing/directions.js';
import { PRICE_NOISE } from '../pricing/dual-face.js';
import { flows } from './intuitive.js';

/** How the iteration trades welfare for speed. */
export interface Schedule {
  /** A toll is set this far above the pay: in EUR/MWh, and as a share of it. */
  marginPrice: number;
  marginShare: number;
  /** Each time that a raised toll falls short again, its margin grows by this share of the shortfall. */
  acceleration: number;
  mostRounds: number;
  /** After these, tolls only rise, so that they cannot swing. */
  loweringRounds: number;
  /** While tolls are still moving, marginal costs this close will do. In EUR for each MW of a period. */
  tolerance: number;
}

export const QUICK: Schedule = {
  marginPrice: 0.05,
  marginShare: 0.07,
  acceleration: 1,
  mostRounds: 16,
  loweringRounds: 3,
  tolerance: 0.1,
};
export const FINE: Schedule = {
  marginPrice: 2 * PRICE_NOISE,
  marginShare: 0,
  acceleration: 0,
  mostRounds: 60,
  loweringRounds: 60,
  tolerance: EXACT,
};

/** A toll is lowered once it is this many margins above the pay. */
const WASTEFUL_MARGINS = 3;
/** An exchange that flows under such a toll is forced, and a higher one would only upset the solver. */
const FUTILE_TOLL = 1e5;

export class Tolls {
  /** By column, in EUR for a MW. */
  readonly surcharges = new Map<number, number>();
  private readonly directions: Direction[];
  private readonly exempt = new Set<RegionPeriod>();
  private readonly raises = new Map<number, number>();

  /** In bilateral mode the shadow prices must give a flowing exchange's spread exactly, which leaves no room for tolls. */
  constructor(
    private readonly model: AuctionModel,
    readonly schedule: Schedule = QUICK,
  ) {
    this.directions = intuitiveDirections(model).filter(({ region }) => region.mode === 'intuitive');
  }

  get active(): boolean {
    return this.surcharges.size > 0;
  }

  /** Starts on another selection, with the tolls that suited the last. */
  restart(): void {
    this.exempt.clear();
    this.raises.clear();
  }

  isTolled(period: RegionPeriod): boolean {
    return this.directions.some(({ at, column }) => at === period && this.surcharges.has(column));
  }

  /** Leaves a period to other means. */
  lift(period: RegionPeriod): void {
    this.exempt.add(period);
    for (const { at, column } of this.directions) if (at === period) this.surcharges.delete(column);
  }

  /**
   * Sets the tolls anew in each period where an exchange is adverse. Returns those periods.
   * With `lowering`, tolls that have become wasteful fall, in every period.
   */
  revise({ values, duals }: Point, lowering: boolean): Set<RegionPeriod> {
    const { model, surcharges, schedule } = this;
    const adverse = new Set(adverseExchanges(model, duals).filter((direction) => flows(direction, values)));
    for (const { at, column } of adverse) if ((surcharges.get(column) ?? 0) > FUTILE_TOLL) this.lift(at);
    const periods = new Set<RegionPeriod>();
    for (const { at, region } of adverse) if (region.mode === 'intuitive' && !this.exempt.has(at)) periods.add(at);
    if (periods.size === 0) return periods;
    const earnings = model.program.earnings(duals);
    const published = publishedPrices(model, duals);
    for (const direction of this.directions) {
      const { region, at, column } = direction;
      if (!periods.has(at) && !(lowering && surcharges.has(column))) continue;
      const hours = hoursOf(region.mtu);
      const toll = (surcharges.get(column) ?? 0) / hours;
      const spread = spreadAt(direction.spread, duals);
      const pay = earnings[column] / hours - spread;
      const margin = schedule.marginPrice + schedule.marginShare * pay;
      const evenAtLimit = spread < -PRICE_NOISE && spreadAt(direction.zonalSpread, published) >= -PRICE_NOISE;
      if (adverse.has(direction)) {
        const raises = this.raises.get(column) ?? 0;
        this.raises.set(column, raises + 1);
        surcharges.set(column, hours * (pay + margin + schedule.acceleration * raises * (pay - toll)));
      } else if (pay > toll + PRICE_NOISE) {
        if (periods.has(at) && !evenAtLimit) surcharges.set(column, hours * (pay + margin));
      } else if (lowering && pay <= 0) surcharges.delete(column);
      else if (lowering && toll > pay + WASTEFUL_MARGINS * margin) surcharges.set(column, hours * (pay + margin));
    }
    return periods;
  }

  /** Caps each exchange that its toll holds back. Returns the periods with a cap. */
  cap(box: Box, { values, duals }: Point): Set<RegionPeriod> {
    const periods = new Set<RegionPeriod>();
    if (!this.active) return periods;
    const earnings = this.model.program.earnings(duals);
    for (const { at, column } of this.directions) {
      if (!this.surcharges.has(column) || earnings[column] <= PRICE_NOISE / 100) continue;
      box.upper[column] = Math.max(values[column], box.lower[column]);
      periods.add(at);
    }
    return periods;
  }
}
