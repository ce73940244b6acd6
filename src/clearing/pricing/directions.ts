// The directions of intuitive borders, and what the rules ask of the price spread along each:
//
//   spread ≥ 0  where it flows        spread ≤ Σ shadow price × max(0, PTDF from − PTDF to)  unless it is closed
import { hoursOf } from '../../market/calendar.js';
import type { Region } from '../../market/market.js';
import { AT_BOUND } from '../../solver/convex.js';
import { type Box, clamp, type Entry, type Point } from '../../solver/program.js';
import { rowsUnder } from '../model/balance.js';
import { type AuctionModel, flowEntries, type RegionPeriod, scaled } from '../model/model.js';
import { type DualFace, earningsEntries, PRICE_NOISE } from './dual-face.js';
import { priceLimits } from './intervals.js';

export interface Direction {
  region: Region;
  at: RegionPeriod;
  column: number;
  /** Places among the region's zones. */
  from: number;
  to: number;
  /** The importer's mean price less the exporter's, over balance rows. */
  zonalSpread: Entry[];
  /** The equilibrium spread, over any rows: the same, unless an end is coarser than the region. */
  spread: Entry[];
  /** Whether it demands nothing of prices while it is idle. */
  closable: boolean;
}

/** A constraint with less load than this would need a shadow price out of all proportion to a spread. */
const LEAST_LOAD = 1e-5;

const known = new WeakMap<AuctionModel, Direction[]>();

export function intuitiveDirections(model: AuctionModel): readonly Direction[] {
  const directions = known.get(model) ?? model.market.regions.flatMap((_, index) => directionsOf(model, index));
  known.set(model, directions);
  return directions;
}

function directionsOf(model: AuctionModel, index: number): Direction[] {
  const { zones, balancingAreas, regions } = model.market;
  const region = regions[index];
  const setApart = region.zones.some(
    (zone) =>
      zones[zone].netPosition ||
      zones[zone].curtailment === 'local' ||
      balancingAreas.some((area) => area.zones.includes(zone)),
  );
  return model.regions[index].flatMap((at, period) => {
    const priceOf = (zone: number, sign: number): Entry[] =>
      rowsUnder(model, zone, region.mtu, period).map((row, _, rows) => [row, sign / rows.length]);
    const closable = setApart || at.constraints.some((_, k) => marginMwh(model, at, k) < 0);
    return at.exchanges.flatMap(({ forward, backward }, border): Direction[] => {
      if (backward === undefined) return [];
      const ends = region.borders[border];
      const [from, to] = [region.zones.indexOf(ends.from), region.zones.indexOf(ends.to)];
      const zonalSpread = [...priceOf(ends.to, 1), ...priceOf(ends.from, -1)];
      const [fromRow = -1, toRow = -1] = [at.priceRows[from], at.priceRows[to]];
      const coarse = Math.max(zones[ends.from].mtu, zones[ends.to].mtu) > region.mtu;
      const spread: Entry[] = coarse
        ? [
            [toRow, 1],
            [fromRow, -1],
          ]
        : zonalSpread;
      const back = { zonalSpread: scaled(zonalSpread, -1), spread: scaled(spread, -1) };
      return [
        { region, at, column: forward, from, to, zonalSpread, spread, closable },
        { region, at, column: backward, from: to, to: from, ...back, closable },
      ];
    });
  });
}

/** A constraint's RAM less its preload, on whichever of its two forms the model holds. */
export function marginMwh({ program }: AuctionModel, { constraints }: RegionPeriod, k: number): number {
  const { slack, noReliefSlack = slack } = constraints[k];
  return Math.min(program.upper[slack], program.upper[noReliefSlack]);
}

export function spreadAt(spread: Entry[], prices: ArrayLike<number>): number {
  let sum = 0;
  for (const [row, share] of spread) sum += share * prices[row];
  return sum;
}

export function publishedPrices(model: AuctionModel, duals: Float64Array): Float64Array {
  const { lower, upper } = priceLimits(model);
  return lower.map((least, row) => clamp(duals[row], least, upper[row]));
}

/** Those that lead from dear to cheap, by the equilibrium prices and by the published ones too. */
export function adverseExchanges(model: AuctionModel, duals: Float64Array): Direction[] {
  const falling = intuitiveDirections(model).filter((direction) => spreadAt(direction.spread, duals) < -PRICE_NOISE);
  if (falling.length === 0) return falling;
  const published = publishedPrices(model, duals);
  return falling.filter((direction) => spreadAt(direction.zonalSpread, published) < -PRICE_NOISE);
}

/** What a MW in this direction adds to the flow of its period's constraint `k`. */
function loadOf({ region, at }: Direction, k: number, from: number, to: number): number {
  const { ptdf } = region.constraints[at.constraints[k].index];
  return ptdf[from] - ptdf[to];
}

/** The periods in which `box` limits the exchanges beyond what the model does. */
function limitedPeriods({ regions, program }: AuctionModel, box: Box): Set<RegionPeriod> {
  const narrowed = (column: number): boolean =>
    box.lower[column] > program.lower[column] || box.upper[column] < program.upper[column];
  const isLimited = ({ constraints, exchanges }: RegionPeriod): boolean =>
    constraints.some(({ noReliefSlack }) => noReliefSlack !== undefined && narrowed(noReliefSlack)) ||
    exchanges.some((columns) => flowEntries(columns).some(([column]) => narrowed(column)));
  return new Set(regions.flat().filter(isLimited));
}

/**
 * Sums over the dual face that should be at least 0 where `box` limits exchanges: the spreads of those that flow, and
 * what the shadow prices explain beyond the spreads of those that are capped.
 */
export function intuitiveConditions(
  model: AuctionModel,
  face: DualFace,
  values: Float64Array,
  box: Box,
): { spreads: Entry[][]; explained: Entry[][] } {
  const { program } = model;
  const [spreads, explained]: Entry[][][] = [[], []];
  const directions = intuitiveDirections(model);
  const limited = directions.length > 0 ? limitedPeriods(model, box) : undefined;
  for (const direction of directions) {
    const { region, at, column, from, to, spread, closable } = direction;
    if (!limited?.has(at)) continue;
    const flows = values[column] > AT_BOUND;
    if (flows) spreads.push(spread.map(([row, share]) => [face.columnOf[row], share]));
    if (box.upper[column] === program.upper[column] || (closable && !flows)) continue;
    const entries = scaled(earningsEntries(model, face, column), -1 / hoursOf(region.mtu));
    at.constraints.forEach(({ slack }, k) => {
      const dual = face.columnOf[program.rowOfSlack[slack]];
      if (dual >= 0) entries.push([dual, Math.min(0, loadOf(direction, k, from, to))]);
    });
    explained.push(entries);
  }
  return { spreads, explained };
}

export interface ShadowPrices {
  /** By the slack of a constraint: what has to be published on top of its duals. */
  extra: Map<number, number>;
  /** Directions with a spread that no shadow price can explain. */
  unexplained: Direction[];
}

/** A capped exchange may leave a spread beyond the duals. It is booked on the constraint that the exchange loads most. */
export function explainSpreads(model: AuctionModel, { values, duals }: Point): ShadowPrices {
  const { program } = model;
  const found: ShadowPrices = { extra: new Map(), unexplained: [] };
  const directions = intuitiveDirections(model);
  if (directions.length === 0) return found;
  const earnings = program.earnings(duals);
  for (const direction of directions) {
    const { region, at, column, from, to, closable } = direction;
    let excess = earnings[column] / hoursOf(region.mtu);
    if (excess <= 10 * PRICE_NOISE || (closable && values[column] <= AT_BOUND)) continue;
    const loads = at.constraints.map((_, k) => loadOf(direction, k, from, to));
    at.constraints.forEach(({ slack }, k) => {
      excess -= loads[k] < 0 ? loads[k] * duals[program.rowOfSlack[slack]] : loads[k] * (found.extra.get(slack) ?? 0);
    });
    if (excess <= 10 * PRICE_NOISE) continue;
    const usable = loads.map((load, k) => (disturbsOtherBorders(direction, k) ? 0 : load));
    const most = Math.max(...usable);
    if (most < LEAST_LOAD || region.mode !== 'intuitive') found.unexplained.push(direction);
    else {
      const { slack } = at.constraints[usable.indexOf(most)];
      found.extra.set(slack, (found.extra.get(slack) ?? 0) + excess / most);
    }
  }
  return found;
}

/** On a border that is not intuitive the shadow prices must give the spread exactly. */
function disturbsOtherBorders(direction: Direction, k: number): boolean {
  const { zones, borders } = direction.region;
  return borders.some(
    ({ from, to, intuitive }) => !intuitive && loadOf(direction, k, zones.indexOf(from), zones.indexOf(to)) !== 0,
  );
}
