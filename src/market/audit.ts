// The audit trail: what a run did, in enough detail to run it again.
import type { Static } from 'typebox';
import { Decisions } from './decisions.js';
import { closed } from './session.js';
import Type from './type.js';

export const AUDIT_FORMAT_VERSION = 2;

export const OrderRef = closed({ nemo: Type.String(), zone: Type.String(), id: Type.String() });

export const AuditEvent = closed({
  step: Type.Integer(),
  kind: Type.Enum(['bound', 'branch', 'cut', 'incumbent', 'heuristic', 'second-route', 'price-limit', 'refused']),
  detail: Type.String({ description: 'Never names an order or quotes its terms' }),
  orders: Type.Optional(Type.Array(OrderRef, { description: 'The orders concerned, each private to its NEMO' })),
  welfare: Type.Optional(Type.Number()),
  upperBound: Type.Optional(Type.Number()),
});

export const StopReason = Type.Enum(['gap-reached', 'search-exhausted', 'time-limit', 'publish-now', 'solver-failure']);

export const Audit = closed({
  formatVersion: Type.Enum([1, AUDIT_FORMAT_VERSION], { description: 'Version 1 has no `decisions`' }),
  inputSha256: Type.String({ description: 'Of the canonical market, without its options' }),
  resultSha256: Type.String(),
  versions: closed({ dayahead: Type.String(), highs: Type.String() }),
  options: closed({
    timeLimitSeconds: Type.Number(),
    extensionSeconds: Type.Number(),
    gapEur: Type.Number(),
    rampSlack: Type.Optional(Type.Boolean()),
  }),
  events: Type.Array(AuditEvent),
  counts: Type.Record(Type.String(), Type.Integer(), { description: 'Uses of each tie rule and heuristic' }),
  extensions: Type.Array(
    closed({ step: Type.Integer(), seconds: Type.Number(), reason: Type.Enum(['no-valid-result', 'requested']) }),
  ),
  stop: closed({ reason: StopReason, step: Type.Integer(), detail: Type.Optional(Type.String()) }),
  decisions: Type.Optional(Decisions),
  timing: closed({
    totalSeconds: Type.Number(),
    firstResultSeconds: Type.Number(),
    phaseSeconds: Type.Record(Type.String(), Type.Number()),
    progress: Type.Array(closed({ seconds: Type.Number(), welfare: Type.Number(), upperBound: Type.Number() })),
  }),
});

export type Audit = Static<typeof Audit>;
export type AuditEvent = Static<typeof AuditEvent>;
export type OrderRef = Static<typeof OrderRef>;
export type StopReason = Static<typeof StopReason>;
