// The zones that share a price, those that are tied to them at other prices, and what parts them from the rest.
// All the zones of an area find the same area, in the same order, so they are all given the same cause.
import type { Link } from '../links.js';
import { overlapping } from '../numbers.js';
import { type Coupling, couplingsOf, isLine } from './couplings.js';
import { type Step, step } from './explanation.js';
import { endsOf, standing } from './flow.js';
import { average, close, minus } from './formula.js';
import { priceAt, type Spot } from './setters.js';
import { listed, zoneList } from './words.js';

export interface Tied {
  spot: Spot;
  couplings: Coupling[];
  /** The ties that lead from this zone to the area; none for one of its own. */
  path: Coupling[];
  /** Whether lines alone join it to the zone that was asked about. */
  overLines: boolean;
}

export interface PriceArea {
  /** In the order of the session's zones. */
  members: Tied[];
  /** Nearest first, and among those the nearest in price. Most prices are explained without them. */
  beyond(): Tied[];
}

export function priceAreaOf(start: Spot, links: Link[]): PriceArea {
  const seen = new Set<number>();
  const visit = (zone: number, path: Coupling[], overLines: boolean): Tied => {
    seen.add(zone);
    return {
      spot: { ...start, zone },
      couplings: couplingsOf(start.outcome, links, zone, start.period),
      path,
      overLines,
    };
  };
  const spread = (found: Tied[], sharing: boolean): Tied[] => {
    for (const { couplings, path, overLines } of found) {
      for (const coupling of couplings) {
        const { direct, other, via } = coupling;
        if (!direct || seen.has(other)) continue;
        if (sharing && !close(priceAt({ ...start, zone: other }), priceAt(start))) continue;
        found.push(visit(other, sharing ? [] : [coupling, ...path], overLines && isLine(via)));
      }
    }
    return found;
  };
  const members = spread([visit(start.zone, [], true)], true).sort((a, b) => a.spot.zone - b.spot.zone);
  const distance = ({ spot }: Tied): number => Math.abs(priceAt(spot) - priceAt(members[0].spot));
  let further: Tied[] | undefined;
  return {
    members,
    beyond(): Tied[] {
      further ??= spread([...members], false)
        .slice(members.length)
        .sort((a, b) => a.path.length - b.path.length || distance(a) - distance(b));
      return further;
    },
  };
}

export function zonesOf(tied: Tied[]): number[] {
  return tied.map(({ spot }) => spot.zone);
}

/** Why the members have one price. */
export function sharingSteps({ members }: PriceArea): Step[] {
  if (members.length === 1) return [];
  const zones = zonesOf(members);
  const ties = members.flatMap(({ couplings }) =>
    couplings.filter(({ direct, other }) => direct && zones.includes(other)),
  );
  const vias = [...new Set(ties.map(({ via }) => via))];
  const lines = vias.filter(isLine).map(({ id }) => id);
  const causes = [
    ...(lines.length > 0 ? [lines.length > 1 ? `lines ${listed(lines)} have room` : `line ${lines[0]} has room`] : []),
    ...vias.filter((via) => !isLine(via)).map(({ id }) => `the constraints of region ${id} add nothing between them`),
  ];
  return [step(`${zoneList(members[0].spot.outcome, zones)} share one price, because ${causes.join(', and ')}.`)];
}

/** One step for each link that leaves the area. */
export function borderSteps({ members }: PriceArea, links: Link[]): Step[] {
  const [{ outcome, zone, period }] = members.map(({ spot }) => spot);
  const zones = zonesOf(members);
  return links
    .filter(({ from, to }) => zones.includes(from) !== zones.includes(to))
    .map((link) => {
      const [own] = overlapping(outcome.market.zones[zone].mtu, period, link.mtu);
      const ends = endsOf(link, own);
      const [near, far] = ends.map((end) => average(outcome.prices(end, link.mtu, own)));
      const coarse = ends.some((end) => outcome.market.zones[end].mtu < link.mtu);
      const equal = close(near.value, far.value);
      const pair = equal ? `At the border of ${zoneList(outcome, ends)}, ` : '';
      const text = `${pair}${standing(outcome, link, own).clause}${coarse ? ` (means over ${link.mtu} minutes)` : ''}.`;
      return step(text, equal ? undefined : minus(far, near));
    });
}
