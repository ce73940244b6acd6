// The decisions behind a result of release 0.1, whose audit trail does not hold them. A result shows which orders were
// accepted, but only hints at the restrictions that the rules added, so there are several readings of it.
//
// A restriction that the prices did not need would set them free, while one too few would set the volumes free. So
// each reading gives the prices as few as it can, and the volumes all that the result shows.
import { isDeepStrictEqual } from 'node:util';
import type { Audit } from '../../market/audit.js';
import type { Result } from '../../market/result.js';
import { type Box, setBounds } from '../../solver/program.js';
import { rowsUnder } from '../model/balance.js';
import { type AuctionModel, OFF, ON } from '../model/model.js';
import { isAccepted, undecided } from '../model/selection.js';
import { paradoxOf } from '../products/coarse-curves.js';
import { isCurtailed } from '../ties/restricted.js';
import { applyDecisions, type Decided, decisionsOf } from './decisions.js';
import { circulateExchanges, closeAdverseExchanges, guardRegions } from './guarded-periods.js';
import { NEAR, type Published, publishedValues, readPublished } from './published-point.js';

/** Just above what rounding moves one published figure by. */
const ROUNDING_MW = 6e-7;

/** Release 0.1 kept its floors this far inside what the network allows. */
const EASE_MW = 2e-7;

/** Adds restrictions to `box`. With `priced`, only those that the prices rest on. */
type Reader = (published: Published, box: Box, priced: boolean) => void;

export function showsLocalMatchingYielded(model: AuctionModel, result: Result): boolean {
  const values = publishedValues(model, result);
  return model.takers.some(({ column, reservedMw }) => values[column] < reservedMw - NEAR);
}

/** The likeliest first. `result` has the market's shape. */
export function readingsOf(model: AuctionModel, result: Result, audit: Audit): Decided[] {
  const published = readPublished(model, result, audit);
  // With round figures the first gives the very floors that were used. Otherwise they may be out of reach.
  const readings = [EASE_MW, ROUNDING_MW].flatMap((easeMw) =>
    readingsWith(published, audit, floorServedVolumes(easeMw)),
  );
  return readings.filter((reading, k) => readings.findIndex((other) => isDeepStrictEqual(other, reading)) === k);
}

function readingsWith(published: Published, { counts }: Audit, floors: Reader): Decided[] {
  const { model, values } = published;
  const selection = undecided(model);
  for (const [unit, { column }] of model.units.entries()) selection[unit] = isAccepted(values[column]) ? ON : OFF;
  const used = (rule: string, ...readers: Reader[]): Reader[] => (counts[rule] > 0 ? readers : []);
  const read = (priced: boolean, ...more: Reader[]): Decided => {
    const box = model.program.box();
    const readers = [
      imposeDirections,
      ...used('curtailment-floor', floors),
      ...used('local-export-barred', floors, barExports),
      ...used('coarse-curve-withdrawn', withdrawCoarseCurves),
      ...used('intuitive-guard', ...more),
    ];
    for (const add of readers) add(published, box, priced);
    return applyDecisions(model, decisionsOf(model, { selection, box, values }));
  };
  const all = read(false, guardRegions('shown'));
  const readings = [
    read(true, guardRegions('needed')),
    read(true, guardRegions('priced')),
    read(true, guardRegions('needed'), closeAdverseExchanges),
    read(true, guardRegions('priced'), closeAdverseExchanges),
    all,
  ];
  const circling = read(true, guardRegions('needed'), circulateExchanges);
  circling.volumeBox = read(false, guardRegions('shown'), circulateExchanges).box;
  circling.pins = circling.pins.filter(({ column, upper }) => upper >= circling.box.lower[column]);
  return [...readings.map((reading) => ({ ...reading, volumeBox: all.box })), circling];
}

/** Where flowing both ways would pay, a line was given its direction; an idle one, that which gains less. */
function imposeDirections({ model, values, equilibrium }: Published, box: Box): void {
  const { program } = model;
  const duals = new Float64Array(program.rowCount);
  duals.set(equilibrium);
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

function isAtLimit({ model, prices }: Published, zone: number, row: number): boolean {
  const { minPrice, maxPrice } = model.market.zones[zone];
  return prices[row] <= minPrice || prices[row] >= maxPrice;
}

/** A floor that binds takes the equilibrium price beyond the limit. */
function floorServedVolumes(easeMw: number): Reader {
  return (published, box, priced) => {
    const { model, values, prices, equilibrium } = published;
    for (const taker of model.takers) {
      const { zone, period, column } = taker;
      const row = model.firstBalanceRow[zone] + period;
      if (priced ? equilibrium[row] === prices[row] : !isAtLimit(published, zone, row)) continue;
      box.lower[column] = Math.max(box.lower[column], values[column] - (isCurtailed(taker, values) ? easeMw : 0));
    }
  };
}

function barExports({ model, values }: Published, box: Box): void {
  for (const taker of model.takers) {
    const { exportSlack } = taker;
    if (exportSlack !== undefined && isCurtailed(taker, values) && values[exportSlack] > -NEAR)
      box.lower[exportSlack] = 0;
  }
}

/** A withdrawal that binds leaves out volume which is in the money at the equilibrium prices. */
function withdrawCoarseCurves(published: Published, box: Box, priced: boolean): void {
  const { model, values, prices, equilibrium } = published;
  for (const node of model.nodes) {
    const { zone, mtu, period, column, coarseSide, members } = node;
    if (!coarseSide || rowsUnder(model, zone, mtu, period).every((row) => equilibrium[row] === prices[row])) continue;
    const roomMw = ROUNDING_MW * members.length;
    const capMw = values[column] + (coarseSide === 'sell' ? roomMw : -roomMw);
    if (priced && paradoxOf(model, node, values[column], equilibrium) !== 'rejected') continue;
    if (coarseSide === 'sell') box.upper[column] = Math.min(box.upper[column], capMw);
    else box.lower[column] = Math.max(box.lower[column], capMw);
  }
}
