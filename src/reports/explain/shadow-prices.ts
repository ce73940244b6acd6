// A flow-based spread, split among the constraints that cause it: Σ shadow price × the difference of the PTDFs.
import type { Region } from '../../market/market.js';
import type { RegionResult } from '../../market/result.js';
import { sum, tidy } from '../numbers.js';
import type { Outcome } from '../outcome.js';
import { type Step, step } from './explanation.js';
import { close, digits, type Formula, minus, plus, times } from './formula.js';
import { cents, listed, perMwh } from './words.js';

/** What something adds to the price at one end, over that at the other. */
export interface Part {
  cause: string;
  eurPerMwh: number;
}

export interface Charge extends Part {
  constraint: string;
  shadowPrice: number;
  ptdfDifference: number;
  step: Step;
}

export interface Split {
  /** The largest first. One is below 0 where a MW from the first zone to the second relieves its constraint. */
  charges: Charge[];
  total: Formula;
  /** Whether the charges come to the whole spread. */
  whole: boolean;
  /** Whether relief was left out, as intuitive coupling does. */
  intuitive: boolean;
}

const binding = new WeakMap<RegionResult, number[]>();

function chargesBetween(
  outcome: Outcome,
  region: Region,
  period: number,
  exporter: number,
  importer: number,
): Charge[] {
  const published = outcome.result.flowBased[outcome.market.regions.indexOf(region)];
  const { constraints } = published;
  const indices = binding.get(published) ?? [...constraints.keys()].filter((k) => constraints[k].shadowPrice !== 0);
  binding.set(published, indices);
  const [from, to] = [exporter, importer].map((zone) => region.zones.indexOf(zone));
  const route = `A MW from ${outcome.zoneId(exporter)} to ${outcome.zoneId(importer)}`;
  const charges = indices.flatMap((index): Charge[] => {
    const { id, period: own, ptdf } = region.constraints[index];
    if (own !== period || ptdf[from] === ptdf[to]) return [];
    const { shadowPrice } = constraints[index];
    const difference = minus(ptdf[from], ptdf[to]);
    const amount = times(shadowPrice, difference);
    const effect = `${amount.value < 0 ? 'relieves' : 'loads'} constraint ${id} of region ${region.id} by ${digits(Math.abs(difference.value))} MW`;
    const text = `${route} ${effect}. At its shadow price of ${perMwh(shadowPrice)}, that makes ${perMwh(amount.value)}.`;
    const figures = { shadowPrice, ptdfDifference: Number(digits(difference.value, 9)), eurPerMwh: tidy(amount.value) };
    return [{ cause: `constraint ${id}`, constraint: id, ...figures, step: step(text, amount) }];
  });
  return charges.sort((a, b) => Math.abs(b.eurPerMwh) - Math.abs(a.eurPerMwh));
}

/** The price of `to` less that of `from`, in one of the region's periods. */
export function splitSpread(outcome: Outcome, region: Region, period: number, from: number, to: number): Split {
  const spread = outcome.meanPrice(to, region.mtu, period) - outcome.meanPrice(from, region.mtu, period);
  const all = chargesBetween(outcome, region, period, from, to);
  // An intuitive border counts no relief, in whichever way it flows.
  const oneWay = [1, -1].map((sign) => all.filter(({ eurPerMwh }) => sign * eurPerMwh > 0));
  const splits = [all, ...(region.mode === 'plain' ? [] : oneWay)].map((charges): Split => {
    const total = plus(charges.map(({ eurPerMwh }) => eurPerMwh));
    return { charges, total, whole: close(total.value, spread), intuitive: charges.length < all.length };
  });
  return splits.find(({ whole }) => whole) ?? splits[0];
}

const PARTS_NAMED = 3;

/** A clause to follow a spread. The parts of one cause are added up, and `sign` turns them to the spread's direction. */
export function shares(parts: Part[], sign: number): string {
  const byCause = new Map<string, number>();
  for (const { cause, eurPerMwh } of parts) byCause.set(cause, (byCause.get(cause) ?? 0) + sign * eurPerMwh);
  const largest = [...byCause].sort(([, a], [, b]) => Math.abs(b) - Math.abs(a));
  if (largest.length === 1) return `all of it from ${largest[0][0]}`;
  const rest = largest.splice(largest.length > PARTS_NAMED + 1 ? PARTS_NAMED : largest.length);
  if (rest.length > 0) largest.push([`${rest.length} others`, sum(rest.map(([, amount]) => amount))]);
  const told = largest.filter(([, amount], k) => k === 0 || Math.abs(amount) >= 0.005);
  return listed(told.map(([cause, amount]) => `${cents(amount)} from ${cause}`));
}
