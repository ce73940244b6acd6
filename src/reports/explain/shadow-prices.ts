// What a region's binding constraints charge for one MW from one of its zones to another.
import type { Region } from '../../market/market.js';
import type { Outcome } from '../outcome.js';
import { type Step, step } from './explanation.js';
import { digits, type Formula, minus, times } from './formula.js';

export interface Charge {
  constraint: string;
  /** Shadow price × (PTDF of the exporter − PTDF of the importer), in EUR/MWh: below 0 where the MW relieves it. */
  amount: Formula;
  step: Step;
}

export function chargesBetween(
  outcome: Outcome,
  region: Region,
  period: number,
  exporter: number,
  importer: number,
): Charge[] {
  const published = outcome.result.flowBased[outcome.market.regions.indexOf(region)].constraints;
  const [from, to] = [exporter, importer].map((zone) => region.zones.indexOf(zone));
  const route = `A MW from ${outcome.zoneId(exporter)} to ${outcome.zoneId(importer)}`;
  const charges: Charge[] = [];
  region.constraints.forEach(({ id, period: own, ptdf }, index) => {
    const { shadowPrice } = published[index];
    if (own !== period || shadowPrice === 0 || ptdf[from] === ptdf[to]) return;
    const amount = times(shadowPrice, minus(ptdf[from], ptdf[to]));
    const effect = `${amount.value < 0 ? 'relieves' : 'loads'} constraint ${id} of region ${region.id}`;
    const text = `${route} ${effect}: its shadow price of ${digits(shadowPrice)} EUR/MWh × the difference of their PTDFs.`;
    charges.push({ constraint: id, amount, step: step(text, amount) });
  });
  return charges;
}
