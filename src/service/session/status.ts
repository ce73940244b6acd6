// A session's status as a caller may see it.
import type { Static } from 'typebox';
import { closed } from '../../market/session.js';
import Type from '../../market/type.js';
import { actsFor, type Caller } from '../access/access.js';
import { missingBooksOf } from '../gate/gate.js';
import type { Service } from '../service.js';
import { extraSecondsOf, type Failure, REPLAY_KINDS, type SessionRecord, STATUSES, TSO_DATA } from './record.js';

const Text = Type.String();
const Time = Type.String({ description: 'RFC 3339, in UTC' });
const Euros = Type.Union([Type.Number(), Type.Null()]);
const Hubs = Type.Array(closed({ nemo: Text, zone: Text }));

export const ProblemList = Type.Array(closed({ pointer: Text, detail: Text }));

export const FailureView = closed({
  code: Text,
  message: Text,
  conflicts: Type.Optional(Type.Array(closed({ kind: Text, id: Text, period: Type.Integer(), detail: Text }))),
  problems: Type.Optional(ProblemList),
});

export const ReplayView = closed({
  status: Type.Enum(STATUSES),
  requestedAt: Time,
  finishedAt: Type.Optional(Time),
  kind: Type.Optional(
    Type.Enum(REPLAY_KINDS, {
      description: "The search's steps were run again; or, for another release's result, its decisions were priced",
    }),
  ),
  matches: Type.Optional(Type.Boolean({ description: 'Whether the replay gave the published bytes' })),
  agrees: Type.Optional(
    Type.Boolean({ description: "Whether it gave the published prices and volumes, within the verifier's tolerances" }),
  ),
  resultSha256: Type.Optional(Text),
  difference: Type.Optional(Text),
  failure: Type.Optional(FailureView),
});

export const SessionView = closed({
  id: Text,
  status: Type.Enum(STATUSES),
  deliveryDay: Text,
  createdAt: Time,
  startedAt: Type.Optional(Time),
  finishedAt: Type.Optional(Time),
  rerunOf: Type.Optional(Text),
  attempts: Type.Integer({ description: 'How often a worker has taken the session' }),
  timeLimitSeconds: Type.Number({ description: 'Including the extensions granted' }),
  publishNow: Type.Boolean(),
  decoupled: closed({ zones: Type.Array(Text), lines: Type.Array(Text), books: Type.Optional(Hubs) }),
  gate: Type.Optional(
    closed({
      closesAt: Type.Optional(Time),
      closedAt: Type.Optional(Time),
      tsoData: Type.Optional(Type.Enum(TSO_DATA)),
      expectedBooks: Hubs,
      missingBooks: Hubs,
      autoDecouple: Type.Union([Type.Boolean(), Type.Enum(['empty-zones'])]),
      autoDecoupled: Type.Array(Text),
      publishCurves: Type.Optional(Type.Boolean()),
    }),
  ),
  progress: Type.Optional(
    closed({
      phase: Text,
      step: Type.Integer(),
      welfare: Euros,
      upperBound: Euros,
      elapsedSeconds: Type.Number(),
      secondsLeft: Type.Number(),
      history: Type.Array(closed({ seconds: Type.Number(), welfare: Type.Number(), upperBound: Type.Number() })),
    }),
  ),
  resultSha256: Type.Optional(Text),
  failure: Type.Optional(FailureView),
  replay: Type.Optional(ReplayView),
});

export type SessionView = Static<typeof SessionView>;
export type ReplayView = Static<typeof ReplayView>;

const PUBLIC_MESSAGES: Record<Failure['code'], string> = {
  'contradictory-network': 'The network data contradicts itself.',
  'no-result': 'No valid result was found.',
  'time-limit': 'No valid result was found in the time allowed.',
  'solver-failure': 'The solver failed.',
  'replay-mismatch': 'The replay left the audit trail.',
  'invalid-input': 'The session is not valid.',
  'solver-crashed': 'The solver crashed on every attempt.',
  'storage-full': 'There was no room to store the result.',
};

/** A failure's own words may name any order. Only an operator reads them, and a TSO those about the network. */
export function failureFor(caller: Caller, failure: Failure): Failure {
  const concernsCaller = caller.role === 'tso' && failure.code === 'contradictory-network';
  return caller.role === 'operator' || concernsCaller
    ? failure
    : { code: failure.code, message: PUBLIC_MESSAGES[failure.code] };
}

export function replayViewOf({ replay }: SessionRecord): ReplayView | undefined {
  if (!replay) return undefined;
  const { status, requestedAt, finishedAt, matches, resultSha256, difference, failure } = replay;
  // Release 0.1 stored neither, and replayed only steps.
  const { kind = matches === undefined ? undefined : 'steps', agrees = matches } = replay;
  return { status, requestedAt, finishedAt, kind, matches, agrees, resultSha256, difference, failure };
}

export async function viewOf({ store }: Service, record: SessionRecord, caller: Caller): Promise<SessionView> {
  const { id, status, deliveryDay, createdAt, startedAt, finishedAt, rerunOf, attempts, gate, input } = record;
  const own = ({ nemo }: { nemo: string }): boolean => actsFor(caller, nemo);
  return {
    ...{ id, status, deliveryDay, createdAt, startedAt, finishedAt, rerunOf, attempts },
    timeLimitSeconds: input.options.timeLimitSeconds + extraSecondsOf(record),
    publishNow: record.publishNow,
    decoupled: { ...input.decoupled, books: input.decoupled.books?.filter(own) },
    gate: gate && {
      ...gate,
      expectedBooks: gate.expectedBooks.filter(own),
      missingBooks: missingBooksOf(record).filter(own),
    },
    progress: status === 'running' ? await store.progress(id, attempts) : undefined,
    resultSha256: record.output?.result,
    failure: record.failure && failureFor(caller, record.failure),
    replay: caller.role === 'operator' ? replayViewOf(record) : undefined,
  };
}
