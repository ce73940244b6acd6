// What the session's contract needs to know of a network rule.
import type { Static, TObject, TProperties } from 'typebox';
import type { Scope } from '../checks/scope.js';
import type { IndexOf } from '../normalise/canonical.js';
import type { Zone } from '../zone.js';

export interface MarketRule {
  /** Its fields in a session. */
  fields: TProperties;
  /** What a message calls an entry of each of its lists, nested ones too. */
  nouns: Record<string, string>;
  /** `session` is a draft. */
  check(session: object, scope: Scope): void;
  /** Its fields in the market. `frame` also holds those of the rules before it. */
  read(session: object, frame: Frame): object;
  /** Those of its fields that the input hash takes in another form, so that a session keeps the hash that it had. */
  hashed?(network: object): object;
}

/** The part of a session that has these fields. */
export type Part<Fields extends TProperties> = Static<TObject<Fields>>;

/** What everything else in a session refers to. */
export interface Frame {
  dayMinutes: number;
  zones: Zone[];
  zoneIndex: IndexOf;
  decoupledLines: Set<string>;
}
