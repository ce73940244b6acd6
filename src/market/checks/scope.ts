// What the parts of a session are checked against: its day and its zones.

import { quote, quoteSome } from '../pointer.js';
import type { Mtu } from '../terms.js';
import type { ZoneInput } from '../zone.js';
import { type Draft, located } from './draft.js';
import type { Findings } from './findings.js';

/** The things of one kind, by id. */
export class Register<T> {
  readonly byId = new Map<string, T>();

  /** `complete` is false if some id could not be read; a reference that matches no other may then be right. */
  constructor(
    private readonly findings: Findings,
    private readonly kind: string,
    private readonly complete: boolean,
  ) {}

  find(id: string | undefined, pointer: string): T | undefined {
    if (id === undefined) return undefined;
    if (this.complete && !this.byId.has(id) && !this.findings.full) {
      this.findings.add(
        pointer,
        `unknown ${this.kind} ${quote(id)}; the ${this.kind}s are ${quoteSome(this.byId.keys())}`,
      );
    }
    return this.byId.get(id);
  }
}

type Entries<T> = (T | undefined)[] | undefined;

/** Of two things with one id, the first counts. */
export function lookup<T extends { id?: string }>(
  findings: Findings,
  kind: string,
  list: Entries<T>,
  pointer: string,
): Register<T> {
  const complete = !findings.wasBlanked(pointer) && (list ?? []).every((item) => item?.id !== undefined);
  const things = new Register<T>(findings, kind, complete);
  for (const item of list ?? [])
    if (item?.id !== undefined && !things.byId.has(item.id)) things.byId.set(item.id, item);
  return things;
}

/** Registers a list, and reports its duplicate ids. */
export function register<T extends { id?: string }>(
  findings: Findings,
  kind: string,
  list: Entries<T>,
  pointer: string,
): Register<T> {
  const seen = new Map<string, string>();
  for (const [item, at] of located(list, pointer))
    findings.unique(seen, item.id, `${at}/id`, `${kind} id`, 'the session');
  return lookup(findings, kind, list, pointer);
}

export class Scope {
  constructor(
    readonly findings: Findings,
    private readonly dayMinutes: number | undefined,
    readonly zones: Register<Draft<ZoneInput>>,
  ) {}

  periodCount(mtu: Mtu | undefined): number | undefined {
    return mtu && this.dayMinutes && this.dayMinutes / mtu;
  }

  checkPeriod(period: number | undefined, mtu: Mtu | undefined, pointer: string): boolean {
    const count = this.periodCount(mtu);
    if (period === undefined || count === undefined || period <= count) return true;
    this.findings.add(pointer, `period ${period} is beyond the day, which has periods 1 to ${count} of ${mtu} minutes`);
    return false;
  }

  checkSeries(series: unknown, mtu: Mtu | undefined, pointer: string): void {
    const count = this.periodCount(mtu);
    if (!Array.isArray(series) || count === undefined || series.length === count) return;
    const expected = `one number, or ${count} entries, one for each period of ${mtu} minutes`;
    this.findings.add(pointer, `the series has ${series.length} entries; expected ${expected}`);
  }

  checkSeriesFields<T>(owner: T, fields: (keyof T & string)[], mtu: Mtu | undefined, pointer: string): void {
    for (const field of fields) this.checkSeries(owner[field], mtu, `${pointer}/${field}`);
  }
}
