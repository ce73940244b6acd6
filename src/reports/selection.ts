// The filters of a report. A name that the session does not have is an error, lest a typo read as "nothing traded".
import { finest } from '../market/calendar.js';
import { InputError, type Problem } from '../market/errors.js';
import type { Party } from '../market/exchanges.js';
import { quote, quoteSome } from '../market/pointer.js';
import { stamps } from './clock.js';
import { type Link, listLinks } from './links.js';
import type { Outcome } from './outcome.js';

export const FILTERS = ['zone', 'border', 'hub', 'nemo', 'region', 'period'] as const;
export type Filter = (typeof FILTERS)[number];

/** A filter keeps what matches any of its values; a row must pass every filter. */
export type Filters = Partial<Record<Filter, string[]>>;

/** A NEMO sees only its own hubs, and a TSO those of its zones. With neither, the reader sees all. */
export interface Reader {
  nemo?: string;
  tso?: string;
}

export function unknownName(field: string, value: string, known: string[]): Problem {
  return { pointer: `/${field}`, detail: `unknown ${field} ${quote(value)}; there are ${quoteSome(new Set(known))}` };
}

/** A line answers to its id; every link to its two zones, either way round. */
export function linkNames(outcome: Outcome, { from, to, line }: Link): string[] {
  return borderNames(outcome.zoneId(from), outcome.zoneId(to), line?.id);
}

function borderNames(from: string, to: string, line: string | undefined): string[] {
  return [`${from}-${to}`, `${to}-${from}`, ...(line === undefined ? [] : [line])];
}

export class Selection {
  constructor(
    private readonly outcome: Outcome,
    private readonly filters: Filters,
    private readonly reader: Reader,
  ) {
    const problems = FILTERS.flatMap((filter) => {
      const known = filters[filter] ? this.knownNames(filter) : [];
      return (filters[filter] ?? []).flatMap((name) => (known.includes(name) ? [] : unknownName(filter, name, known)));
    });
    if (problems.length > 0) throw new InputError(problems);
  }

  hasZone(...zones: string[]): boolean {
    return this.passes('zone', zones);
  }

  hasRegion(region: string | undefined): boolean {
    return this.passes('region', [region]);
  }

  /** `period` counts from 1, in the MTU of the row. */
  hasPeriod(period: number): boolean {
    return this.passes('period', [String(period)]);
  }

  hasBorder(from: string, to: string, line: string | undefined): boolean {
    return this.hasZone(from, to) && this.passes('border', borderNames(from, to, line));
  }

  /** Whether any one of these hubs is asked for, and any one is the reader's to see. */
  hasHub(...hubs: Party[]): boolean {
    const named = hubs.filter(({ nemo }) => nemo !== undefined);
    const [nemos, names] = [named.map(({ nemo }) => nemo), named.map(({ zone, nemo }) => `${zone}/${nemo}`)];
    return (
      hubs.some((hub) => this.isVisible(hub)) &&
      this.hasZone(...hubs.map(({ zone }) => zone)) &&
      this.passes('nemo', nemos) &&
      this.passes('hub', names)
    );
  }

  links(): Link[] {
    const { outcome } = this;
    return listLinks(outcome).filter(
      ({ from, to, line, region }) =>
        this.hasBorder(outcome.zoneId(from), outcome.zoneId(to), line?.id) && this.hasRegion(region?.id),
    );
  }

  /** A zone that names no TSO is any TSO's. */
  private isVisible({ zone, nemo }: Party): boolean {
    const { outcome, reader } = this;
    if (reader.tso === undefined) return nemo === (reader.nemo ?? nemo);
    const tsos = outcome.market.zones[outcome.zoneIndex(zone)].schedulingAreas.flatMap(({ tso }) => tso ?? []);
    return tsos.length === 0 || tsos.includes(reader.tso);
  }

  private passes(filter: Filter, names: (string | undefined)[]): boolean {
    return this.filters[filter]?.some((wanted) => names.includes(wanted)) ?? true;
  }

  private knownNames(filter: Filter): string[] {
    const { outcome } = this;
    const { zones, regions, books } = outcome.market;
    const visible = books.filter(({ zone, nemo }) => this.isVisible({ zone: outcome.zoneId(zone), nemo }));
    switch (filter) {
      case 'zone':
        return zones.map(({ id }) => id);
      case 'region':
        return regions.map(({ id }) => id);
      case 'period':
        return stamps(outcome.market, finest(zones.map(({ mtu }) => mtu))).map(({ period }) => String(period));
      case 'border':
        return listLinks(outcome).flatMap((link) => linkNames(outcome, link));
      case 'nemo':
        return visible.map(({ nemo }) => nemo);
      case 'hub':
        return visible.map(({ zone, nemo }) => `${outcome.zoneId(zone)}/${nemo}`);
    }
  }
}
