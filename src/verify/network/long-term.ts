// Long-term allocations: a position is a part within α × the flow-based domain, and flows within (1 − α) × the rights.
import type { Allocation, Constraint } from '../../market/market.js';
import type { RegionResult } from '../../market/result.js';
import { type Inspection, inPeriod } from '../core/inspection.js';
import { sum } from '../core/periods.js';
import { checkAllocationTies, type Reached } from '../ties/long-term.js';
import { PRICE, RATIO, RATIO_RESOLUTION, RESOLUTION, VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';
import type { RegionPeriod } from './borders.js';

/** One period of one allocation. Its ends are entries of the region's `zones`. */
interface Right {
  name: string;
  from: number;
  to: number;
  forwardMw: number;
  backwardMw: number;
  flowMw: number;
}

export function checkAllocations(
  inspection: Inspection,
  state: RegionPeriod,
  allocations: Allocation[],
  published: RegionResult,
): void {
  const { region, period, where, positionsMw, constraints } = state;
  const flagged = inspection.violations.length;
  const alpha = published.alpha?.[period] ?? Number.NaN;
  if (!(alpha >= -RATIO && alpha <= 1 + RATIO))
    inspection.flag('long-term-limit', where, `its alpha of ${alpha} is outside 0 to 1`);
  const rights = allocations.map(
    ({ from, to, forwardMw, backwardMw }, k): Right => ({
      name: inPeriod(
        `allocation ${inspection.market.zones[from].id} → ${inspection.market.zones[to].id} in region ${region.id}`,
        period,
      ),
      from: region.zones.indexOf(from),
      to: region.zones.indexOf(to),
      forwardMw: forwardMw[period],
      backwardMw: backwardMw[period],
      flowMw: published.longTerm?.[k].flow[period] ?? Number.NaN,
    }),
  );
  const domainMw = positionsMw.map(
    (mw, k) => mw - sum(rights.map(({ from, to, flowMw }) => (Number(from === k) - Number(to === k)) * flowMw)),
  );
  const reached: Reached[] = [];
  for (const { constraint, shadowPrice } of constraints) {
    const at = (): string => inPeriod(`constraint ${region.id}/${constraint.id}`, period);
    const leftMw = alpha * marginMw(constraint) - loadMw(constraint, domainMw);
    const toleranceMw = toleranceOn(marginMw(constraint));
    if (leftMw <= toleranceMw) {
      const { ptdf } = constraint;
      reached.push({ byAlphaMw: -marginMw(constraint), byFlow: rights.map(({ from, to }) => ptdf[to] - ptdf[from]) });
    }
    if (leftMw < -toleranceMw) {
      inspection.flag(
        'flow-based-limit',
        at(),
        `what the allocations leave is ${shown(-leftMw)} MW above alpha × its RAM`,
      );
    } else if (shadowPrice > PRICE && leftMw > toleranceMw) {
      inspection.flag(
        'shadow-price',
        at(),
        `it is ${shown(shadowPrice)} EUR/MWh with ${shown(leftMw)} MW of alpha × its RAM left`,
      );
    }
  }
  const earnedEur = rights.map((right) => checkRight(inspection, state, right, alpha));
  checkBlend(inspection, state, alpha, rights, sum(earnedEur));
  if (alpha < 1 - RATIO && inspection.violations.length === flagged) {
    const flowsMw = rights.map(({ flowMw }) => flowMw);
    checkAllocationTies(inspection, where, { alpha, flowsMw }, [...reached, ...fullRights(rights, alpha)]);
  }
}

function fullRights(rights: Right[], alpha: number): Reached[] {
  return rights.flatMap(({ forwardMw, backwardMw, flowMw }, own) =>
    [forwardMw, backwardMw].flatMap((mw, way): Reached[] => {
      const sign = way === 0 ? 1 : -1;
      const full = (1 - alpha) * mw - sign * flowMw <= toleranceOn(mw);
      return full ? [{ byAlphaMw: mw, byFlow: rights.map((_, k) => (k === own ? sign : 0)) }] : [];
    }),
  );
}

function marginMw({ ramMw, preloadMw }: Constraint): number {
  return ramMw - preloadMw;
}

function loadMw({ ptdf }: Constraint, positionsMw: number[]): number {
  return ptdf.reduce((total, factor, k) => total + factor * positionsMw[k], 0);
}

/** On α × `mw`. */
function toleranceOn(mw: number): number {
  return VOLUME_MW + RATIO_RESOLUTION * Math.abs(mw);
}

/** Returns what the whole right would earn in an hour. The shadow prices give the equilibrium spread. */
function checkRight(inspection: Inspection, { constraints }: RegionPeriod, right: Right, alpha: number): number {
  const { name, from, to, flowMw } = right;
  const spread = sum(constraints.map(({ constraint: { ptdf }, shadowPrice }) => shadowPrice * (ptdf[from] - ptdf[to])));
  for (const [sign, mw, way] of [
    [1, right.forwardMw, 'forward'],
    [-1, right.backwardMw, 'backward'],
  ] as const) {
    const roomMw = (1 - alpha) * mw - sign * flowMw;
    if (roomMw < -toleranceOn(mw)) {
      const detail = `it carries ${shown(sign * flowMw)} MW ${way}, but (1 − alpha) × its capacity is ${shown((1 - alpha) * mw)}`;
      inspection.flag('long-term-limit', name, detail);
    } else if (roomMw > toleranceOn(mw) && sign * spread > PRICE) {
      inspection.flag(
        'long-term-price',
        name,
        `it has ${shown(roomMw)} MW of room ${way}, which would gain ${shown(sign * spread)} EUR/MWh`,
      );
    }
  }
  return Math.max(spread * right.forwardMw, -spread * right.backwardMw);
}

/** Whichever domain earns more has all the weight. */
function checkBlend(
  inspection: Inspection,
  { where, constraints }: RegionPeriod,
  alpha: number,
  rights: Right[],
  rightsEur: number,
): void {
  const priced = constraints.filter(({ shadowPrice }) => shadowPrice !== 0);
  const domainEur = sum(priced.map(({ constraint, shadowPrice }) => shadowPrice * marginMw(constraint)));
  // A constraint's shadow price may have been rounded to 0.
  const sizeMw = sum([
    ...constraints.map(
      ({ constraint, shadowPrice }) => Math.abs(marginMw(constraint)) * (shadowPrice === 0 ? RESOLUTION / PRICE : 1),
    ),
    ...rights.map(({ forwardMw, backwardMw }) => Math.max(forwardMw, backwardMw)),
  ]);
  const leadEur = domainEur - rightsEur;
  if (Math.abs(leadEur) <= 0.01 + PRICE * sizeMw || (leadEur > 0 ? alpha >= 1 - RATIO : alpha <= RATIO)) return;
  const earnings = `its constraints earn ${shown(domainEur)} EUR an hour and its allocations would earn ${shown(rightsEur)}`;
  inspection.flag('long-term-price', where, `its alpha is ${alpha}, but ${earnings}`);
}
