// How the network ties one zone's price to another's. A tie is stated only where the published prices bear it out.

import { coarsest } from '../../market/calendar.js';
import type { Line, Mtu, Region } from '../../market/market.js';
import { isLossy, lossOn } from '../../market/network/lines.js';
import type { Link } from '../links.js';
import { overlapping, tidy } from '../numbers.js';
import type { Outcome } from '../outcome.js';
import { type Step, step } from './explanation.js';
import { endsOf } from './flow.js';
import { average, close, digits, type Formula, minus, over, plus, TOLERANCE, times } from './formula.js';
import { limitsOf } from './limits.js';
import { type Part, splitSpread } from './shadow-prices.js';
import { listed, mw, perMwh } from './words.js';

export interface Coupling {
  other: number;
  via: Line | Region;
  /** Of the period over which the tie holds. */
  mtu: Mtu;
  /** Both prices are of single periods. Otherwise the tie holds for means over a coarser one. */
  direct: boolean;
  /** What lies between the other's price and the zone's. */
  parts: Part[];
  /** The last one works the zone's price out from the other's. */
  steps: Step[];
}

export function isLine(via: Line | Region): via is Line {
  return 'envelope' in via;
}

/** Each price needs the couplings of all zones that it is tied to, so those of the latest period are kept. */
const latest = new WeakMap<Outcome, { period: number; byZone: Coupling[][] }>();

/** `period` is in the zone's MTU. */
export function couplingsOf(outcome: Outcome, links: Link[], zone: number, period: number): Coupling[] {
  const held = latest.get(outcome);
  const byZone = held?.period === period ? held.byZone : [];
  latest.set(outcome, { period, byZone });
  byZone[zone] ??= findCouplings(outcome, links, zone, period);
  return byZone[zone];
}

function findCouplings(outcome: Outcome, links: Link[], zone: number, period: number): Coupling[] {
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
  const loss = lossOn(line, period, link.flowMw[period]);
  const tariff = line.tariff[period];
  const idle = Math.abs(link.flowMw[period]) <= TOLERANCE;
  if ((idle && (isLossy(line, period) || tariff > 0)) || limitsOf(outcome, link, period).length > 0) return [];
  const other = zone === link.from ? link.to : link.from;
  const there = average(outcome.prices(other, line.mtu, period));
  const [exporter, importer] = endsOf(link, period);
  const kept = minus(1, loss);
  const here = exporter === zone ? minus(times(kept, there), tariff) : over(plus([there, tariff]), kept);
  if (!close(here.value, outcome.meanPrice(zone, line.mtu, period))) return [];
  const costs = listed([
    ...(loss > 0 ? [`${digits(100 * loss)}% loss`] : []),
    ...(tariff > 0 ? [`${perMwh(tariff)} tariff`] : []),
  ]);
  const carries = `${mw(Math.abs(link.flowMw[period]))} from ${outcome.zoneId(exporter)} to ${outcome.zoneId(importer)}`;
  const text = `Line ${line.id} carries ${carries} and has room, so ${follows(outcome, zone, other, line.mtu, here)}${costs && `, after its ${costs}`}.`;
  const parts = costs ? [{ cause: `the ${costs} of line ${line.id}`, eurPerMwh: here.value - there.value }] : [];
  return [
    {
      other,
      via: line,
      mtu: line.mtu,
      direct: isDirect(outcome, zone, other, line.mtu),
      parts,
      steps: [step(text, here)],
    },
  ];
}

function inRegion(outcome: Outcome, region: Region, zone: number, other: number, period: number): Coupling[] {
  if (other === zone || [zone, other].some((end) => outcome.market.zones[end].decoupled)) return [];
  const mtu = coarsest([zone, other].map((end) => outcome.market.zones[end].mtu));
  if (mtu > region.mtu)
    return overSubPeriods(outcome, region, [zone, other], mtu, overlapping(region.mtu, period, mtu)[0]);
  const { charges, total, whole, intuitive } = splitSpread(outcome, region, period, other, zone);
  if (!whole) return [];
  const here = plus([average(outcome.prices(other, region.mtu, period)), total]);
  const result = follows(outcome, zone, other, region.mtu, here);
  const text =
    charges.length > 0
      ? `With ${charges.length > 1 ? 'those amounts' : 'that amount'}, ${result}${intuitive ? '; intuitive coupling counts no relief' : ''}.`
      : `No constraint of region ${region.id} comes between them, so ${result}.`;
  const steps = [...charges.map((charge) => charge.step), step(text, here)];
  return [
    { other, via: region, mtu: region.mtu, direct: isDirect(outcome, zone, other, region.mtu), parts: charges, steps },
  ];
}

/** A zone that is coarser than its region answers to the mean of what the constraints charge in its sub-periods. */
function overSubPeriods(
  outcome: Outcome,
  region: Region,
  [zone, other]: number[],
  mtu: Mtu,
  period: number,
): Coupling[] {
  const totals = overlapping(mtu, period, region.mtu).map((own) =>
    tidy(splitSpread(outcome, region, own, other, zone).total.value),
  );
  const charged = average(totals);
  const here = plus([average(outcome.prices(other, mtu, period)), charged]);
  if (!close(here.value, outcome.meanPrice(zone, mtu, period))) return [];
  const cause = `the constraints of region ${region.id}`;
  const text = `With the ${perMwh(charged.value)} that ${cause} charge on average over ${mtu} minutes, ${follows(outcome, zone, other, mtu, here)}.`;
  const parts = charged.value === 0 ? [] : [{ cause, eurPerMwh: charged.value }];
  return [{ other, via: region, mtu, direct: isDirect(outcome, zone, other, mtu), parts, steps: [step(text, here)] }];
}

function follows(outcome: Outcome, zone: number, other: number, mtu: Mtu, here: Formula): string {
  const [ours, theirs] = [zone, other].map((end) => {
    const { id, mtu: own } = outcome.market.zones[end];
    return `the ${own < mtu ? `${mtu}-minute mean ` : ''}price of ${id}`;
  });
  return `${theirs} makes ${ours} ${perMwh(here.value)}`;
}

function isDirect({ market }: Outcome, zone: number, other: number, mtu: Mtu): boolean {
  return [zone, other].every((end) => market.zones[end].mtu === mtu);
}
