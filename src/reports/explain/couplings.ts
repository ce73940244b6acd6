// How the network ties one zone's price to another's. A tie is stated only where the published prices bear it out.
import type { Line, Mtu, Region } from '../../market/market.js';
import type { Link } from '../links.js';
import { overlapping, tidy } from '../numbers.js';
import type { Outcome } from '../outcome.js';
import { type Step, step } from './explanation.js';
import { endsOf, spreadOf } from './flow.js';
import { average, close, digits, type Formula, minus, over, plus, TOLERANCE, times } from './formula.js';
import { limitsOf } from './limits.js';
import { chargesBetween } from './shadow-prices.js';

export interface Coupling {
  other: number;
  via: Line | Region;
  /** Both prices are of single periods. Otherwise the tie holds for means over a coarser one. */
  direct: boolean;
  /** The last one works the zone's price out from the other's. */
  steps: Step[];
}

/** `period` is in the zone's MTU. */
export function couplingsOf(outcome: Outcome, links: Link[], zone: number, period: number): Coupling[] {
  const { market } = outcome;
  const within = (mtu: Mtu): number => overlapping(market.zones[zone].mtu, period, mtu)[0];
  const overLines = links
    .filter(({ line, from, to }) => line && (from === zone || to === zone))
    .flatMap((link) => overLine(outcome, link, zone, within(link.mtu)));
  const inRegions = market.regions
    .filter(({ zones }) => zones.includes(zone))
    .flatMap((region) => region.zones.flatMap((other) => inRegion(outcome, region, zone, other, within(region.mtu))));
  return [...overLines, ...inRegions];
}

function overLine(outcome: Outcome, link: Link, zone: number, period: number): Coupling[] {
  const line = link.line as Line;
  const tariff = line.tariff[period];
  const idle = Math.abs(link.flowMw[period]) <= TOLERANCE;
  if ((idle && (line.loss > 0 || tariff > 0)) || limitsOf(outcome, link, period).length > 0) return [];
  const other = zone === link.from ? link.to : link.from;
  const there = average(outcome.prices(other, line.mtu, period));
  const exports = endsOf(link, period)[0] === zone;
  const kept = minus(1, line.loss);
  const here = exports ? minus(times(kept, there), tariff) : over(plus([there, tariff]), kept);
  const carries = `${digits(Math.abs(link.flowMw[period]))} MW ${exports ? 'to' : 'from'} ${outcome.zoneId(other)}`;
  const costs =
    line.loss > 0 || tariff > 0
      ? `, after a loss of ${digits(line.loss)} and a tariff of ${digits(tariff)} EUR/MWh`
      : '';
  const text = `Line ${line.id} carries ${carries} and is at no limit, so ${subject(outcome, zone, other, line.mtu)}${costs}.`;
  return borneOut(outcome, zone, other, line, period, here, [step(text, here)]);
}

function inRegion(outcome: Outcome, region: Region, zone: number, other: number, period: number): Coupling[] {
  if (other === zone || [zone, other].some((end) => outcome.market.zones[end].decoupled)) return [];
  const there = average(outcome.prices(other, region.mtu, period));
  const follows = subject(outcome, zone, other, region.mtu);
  const charges = chargesBetween(outcome, region, period, other, zone);
  const ways = [{ charges, sign: 1, how: 'plus these amounts' }];
  if (region.mode !== 'plain') {
    // An intuitive border counts no relief, in whichever way it flows.
    const how = 'across these loads, as intuitive coupling counts no relief';
    const back = chargesBetween(outcome, region, period, zone, other);
    ways.push({ charges: charges.filter(({ amount }) => amount.value > 0), sign: 1, how });
    ways.push({ charges: back.filter(({ amount }) => amount.value > 0), sign: -1, how });
  }
  const found = ways.flatMap(({ charges: counted, sign, how }) => {
    const total = plus(counted.map(({ amount }) => tidy(amount.value)));
    const here = sign > 0 ? plus([there, total]) : minus(there, total);
    const text =
      counted.length > 0
        ? `So ${follows}, ${how}.`
        : `No constraint of region ${region.id} comes between them, so ${follows}.`;
    return borneOut(outcome, zone, other, region, period, here, [
      ...counted.map((charge) => charge.step),
      step(text, here),
    ]);
  });
  return found.slice(0, 1);
}

function subject(outcome: Outcome, zone: number, other: number, mtu: Mtu): string {
  const [ours, theirs] = [zone, other].map((end) => {
    const { id, mtu: own } = outcome.market.zones[end];
    return `the ${own < mtu ? `${mtu}-minute mean ` : ''}price of ${id}`;
  });
  return `${ours} follows ${theirs}`;
}

function borneOut(
  outcome: Outcome,
  zone: number,
  other: number,
  via: Line | Region,
  period: number,
  here: Formula,
  steps: Step[],
): Coupling[] {
  if (!close(here.value, outcome.meanPrice(zone, via.mtu, period))) return [];
  return [{ other, via, steps, direct: [zone, other].every((end) => outcome.market.zones[end].mtu === via.mtu) }];
}

/** The limits at which the zone's lines stand, which let its price part from its neighbours'. */
export function separations(outcome: Outcome, links: Link[], zone: number, period: number): Step[] {
  return links
    .filter(({ from, to }) => from === zone || to === zone)
    .flatMap((link) => {
      const [own] = overlapping(outcome.market.zones[zone].mtu, period, link.mtu);
      const limits = limitsOf(outcome, link, own).map((limit) => limit.step);
      if (limits.length === 0 || link.line?.decoupled) return limits;
      const [exporter, importer] = endsOf(link, own).map((end) => outcome.zoneId(end));
      const text = `So prices may differ: this is the spread from ${exporter} to ${importer}, after any loss and tariff.`;
      return [...limits, step(text, spreadOf(outcome, link, own))];
    });
}
