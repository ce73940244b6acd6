// The restrictions of release 0.1 on an intuitive region, as its result shows them: in a period whose prices are not
// the plain ones, it limited each constraint's load with no relief counted, to the margin and a credit.
import type { Region } from '../../market/market.js';
import type { RegionResult } from '../../market/result.js';
import type { Box } from '../../solver/program.js';
import { meanOver, rowsUnder } from '../model/balance.js';
import type { RegionPeriod } from '../model/model.js';
import { adverseExchanges, intuitiveDirections, marginMwh, spreadAt } from '../pricing/directions.js';
import { NEAR, type Published } from './published-point.js';

/** A limit this far above the load marks its period as guarded, and does not bind. */
const LOOSE_MWH = 1;

/**
 * The limits that may bind: those `needed` for a shadow price where margin is left; those of all `priced` constraints,
 * though a full one's shadow price may be its own; or all that are `shown`.
 */
export function guardRegions(binding: 'needed' | 'priced' | 'shown'): (published: Published, box: Box) => void {
  return (published, box) => {
    const { model, values } = published;
    for (const [{ constraints }, shown] of guardedPeriods(published)) {
      for (const { index, slack, noReliefSlack = slack } of constraints) {
        const { shadowPrice, remainingMargin } = shown.constraints[index];
        const [load, margin] = [values[noReliefSlack], model.program.upper[slack]];
        const uncredited = shadowPrice > 0 ? Math.abs(load - margin) < NEAR : load < margin + NEAR;
        const binds = binding === 'shown' || (shadowPrice > 0 && (binding === 'priced' || remainingMargin > NEAR));
        box.upper[noReliefSlack] = (uncredited ? margin : load) + (binds ? 0 : LOOSE_MWH);
      }
    }
  };
}

export function closeAdverseExchanges(published: Published, box: Box): void {
  const guarded = guardedPeriods(published);
  for (const { at, column } of adverseExchanges(published.model, published.equilibrium))
    if (guarded.has(at)) box.upper[column] = 0;
}

/**
 * Before the tie rules an exchange could run in a circle, which in a guarded period made its ends' prices equal even where
 * one was free to differ. Only that equality shows it. A trickle each way does the same, where the constraints have room.
 */
export function circulateExchanges({ model, values, prices }: Published, box: Box): void {
  for (const { at, column, zonalSpread } of intuitiveDirections(model)) {
    const hasRoom = at.constraints.every(
      ({ slack, noReliefSlack = slack }, k) => values[noReliefSlack] < marginMwh(model, at, k) - LOOSE_MWH,
    );
    if (hasRoom && Math.abs(spreadAt(zonalSpread, prices)) < NEAR) box.lower[column] = NEAR;
  }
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
  { model, equilibrium }: Published,
  region: Region,
  shown: RegionResult,
  { constraints }: RegionPeriod,
  period: number,
): boolean {
  const priced = constraints.map(({ index }) => index).filter((index) => shown.constraints[index].shadowPrice > 0);
  if (priced.some((index) => shown.constraints[index].remainingMargin > NEAR)) return false;
  const levels = region.zones.flatMap((zone, k) => {
    let level = meanOver(rowsUnder(model, zone, region.mtu, period), equilibrium);
    for (const index of priced) level += shown.constraints[index].shadowPrice * region.constraints[index].ptdf[k];
    return model.market.zones[zone].decoupled ? [] : [level];
  });
  return Math.max(...levels) - Math.min(...levels) < NEAR;
}
