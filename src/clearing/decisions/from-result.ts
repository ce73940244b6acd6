// The decisions behind a result whose audit trail does not hold them. A result shows which orders were accepted, but
// only hints at the restrictions that the rules added, so there are several readings of it.
import type { Choices } from '../../market/decisions.js';
import type { Region } from '../../market/market.js';
import type { RegionResult, Result } from '../../market/result.js';
import { type Box, copyBox, setBounds } from '../../solver/program.js';
import { meanOver, rowsUnder } from '../model/balance.js';
import { type AuctionModel, OFF, ON, type RegionPeriod } from '../model/model.js';
import { isAccepted, undecided } from '../model/selection.js';
import { adverseExchanges } from '../pricing/directions.js';
import { isCurtailed } from '../ties/restricted.js';
import { decisionsOf } from './decisions.js';
import { publishedValues } from './published-point.js';

/** Just above what rounding moves one published figure by. */
const ROUNDING_MW = 6e-7;
/** Sums of published figures that are this close count as equal. */
const NEAR = 1e-4;

interface Published {
  model: AuctionModel;
  result: Result;
  values: Float64Array;
  /** By balance row. */
  prices: Float64Array;
}

export function showsLocalMatchingYielded(model: AuctionModel, result: Result): boolean {
  const values = publishedValues(model, result);
  return model.takers.some(({ column, reservedMw }) => values[column] < reservedMw - NEAR);
}

/** The fewest restrictions first. `result` has the market's shape. */
export function readingsOf(model: AuctionModel, result: Result): Choices[] {
  const values = publishedValues(model, result);
  const published = { model, result, values, prices: Float64Array.from(result.zones.flatMap(({ price }) => price)) };
  const selection = undecided(model);
  for (const [unit, { column }] of model.units.entries()) selection[unit] = isAccepted(values[column]) ? ON : OFF;
  const readings = new Map<string, Choices>();
  const box = model.program.box();
  for (const add of [imposeDirections, holdAtLimits, guardRegions, closeAdverseExchanges]) {
    add(published, box);
    const choices = decisionsOf(model, { selection, box: copyBox(box), values });
    readings.set(JSON.stringify(choices.restrictions), choices);
  }
  return [...readings.values()];
}

/** Where flowing both ways would pay, a line was given its direction; an idle one, that which gains less. */
function imposeDirections({ model, values, prices }: Published, box: Box): void {
  const { program } = model;
  const duals = new Float64Array(program.rowCount);
  duals.set(prices);
  const earnings = program.earnings(duals);
  const gain = (column: number): number => earnings[column] - program.cost[column];
  for (const { kind, branches } of model.decisions) {
    if (kind !== 'direction') continue;
    const [backward, forward] = branches.map((bounds) => bounds[0].column);
    if (gain(forward) + gain(backward) <= 0) continue;
    const lead = values[forward] - values[backward] || gain(backward) - gain(forward);
    setBounds(box, branches[lead > 0 ? 0 : 1]);
  }
}

/** Curtailment and the withdrawal of coarse curves happen only at a price limit. */
function holdAtLimits({ model, values, prices }: Published, box: Box): void {
  const atLimit = (zone: number, rows: number[]): boolean => {
    const { minPrice, maxPrice } = model.market.zones[zone];
    return rows.some((row) => prices[row] <= minPrice || prices[row] >= maxPrice);
  };
  for (const taker of model.takers) {
    const { zone, period, column, exportSlack } = taker;
    if (!atLimit(zone, [model.firstBalanceRow[zone] + period])) continue;
    const curtailed = isCurtailed(taker, values);
    box.lower[column] = Math.max(box.lower[column], values[column] - (curtailed ? ROUNDING_MW : 0));
    if (curtailed && exportSlack !== undefined && values[exportSlack] > -NEAR) box.lower[exportSlack] = 0;
  }
  for (const { zone, mtu, period, column, coarseSide, members } of model.nodes) {
    if (!coarseSide || !atLimit(zone, rowsUnder(model, zone, mtu, period))) continue;
    const roomMw = ROUNDING_MW * members.length;
    if (coarseSide === 'sell') box.upper[column] = Math.min(box.upper[column], values[column] + roomMw);
    else box.lower[column] = Math.max(box.lower[column], values[column] - roomMw);
  }
}

/** A constraint with a shadow price was limited to the load that it shows; any other had at least its own margin. */
function guardRegions(published: Published, box: Box): void {
  const { model, values } = published;
  for (const [{ constraints }, shown] of guardedPeriods(published)) {
    for (const { index, slack, noReliefSlack = slack } of constraints) {
      const [load, margin] = [values[noReliefSlack], model.program.upper[slack]];
      const uncredited =
        shown.constraints[index].shadowPrice > 0 ? Math.abs(load - margin) < NEAR : load < margin + NEAR;
      box.upper[noReliefSlack] = uncredited ? margin : load;
    }
  }
}

function closeAdverseExchanges(published: Published, box: Box): void {
  const guarded = guardedPeriods(published);
  for (const { at, column } of adverseExchanges(published.model, published.prices))
    if (guarded.has(at)) box.upper[column] = 0;
}

function guardedPeriods(published: Published): Map<RegionPeriod, RegionResult> {
  const { model, result } = published;
  const guarded = new Map<RegionPeriod, RegionResult>();
  model.market.regions.forEach((region, index) => {
    if (region.mode !== 'intuitive') return;
    const shown = result.flowBased[index];
    for (const [period, at] of model.regions[index].entries())
      if (!hasPlainPrices(published, region, shown, at, period)) guarded.set(at, shown);
  });
  return guarded;
}

/** Whether only full constraints have shadow prices, and those explain every spread. */
function hasPlainPrices(
  { model, prices }: Published,
  region: Region,
  shown: RegionResult,
  { constraints }: RegionPeriod,
  period: number,
): boolean {
  const priced = constraints.map(({ index }) => index).filter((index) => shown.constraints[index].shadowPrice > 0);
  if (priced.some((index) => shown.constraints[index].remainingMargin > NEAR)) return false;
  const levels = region.zones.flatMap((zone, k) => {
    let level = meanOver(rowsUnder(model, zone, region.mtu, period), prices);
    for (const index of priced) level += shown.constraints[index].shadowPrice * region.constraints[index].ptdf[k];
    return model.market.zones[zone].decoupled ? [] : [level];
  });
  return Math.max(...levels) - Math.min(...levels) < NEAR;
}
