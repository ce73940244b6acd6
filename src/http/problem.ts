// Every error leaves as RFC 9457 application/problem+json.
import { STATUS_CODES } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Static } from 'typebox';
import { InputError } from '../market/errors.js';
import Type from '../market/type.js';
import { type RefusalCode, ServiceError } from '../service/errors.js';
import { ProblemList } from '../service/session/status.js';

export type ErrorCode = RefusalCode | 'invalid-input' | 'bad-request' | 'internal-error';

export const ERRORS: Record<ErrorCode, { status: number; meaning: string }> = {
  'invalid-input': {
    status: 400,
    meaning: 'the input is not valid, or beyond a limit; `errors` gives each place and cause',
  },
  'bad-request': { status: 400, meaning: 'the request is not well-formed HTTP' },
  unauthorized: { status: 401, meaning: 'the key is missing or unknown' },
  forbidden: { status: 403, meaning: "this is not for the key's role or party" },
  'not-found': { status: 404, meaning: 'there is no such session, book or route' },
  'not-acceptable': { status: 406, meaning: 'the answer does not come in that format' },
  'wrong-status': { status: 409, meaning: "the session's status does not allow this" },
  'gate-closed': { status: 409, meaning: 'the gate has closed, and nothing was changed' },
  'precondition-failed': {
    status: 412,
    meaning: '`If-Match` or `If-None-Match` does not hold, and nothing was changed',
  },
  'too-large': { status: 413, meaning: 'the body is too large' },
  'unsupported-media-type': { status: 415, meaning: "the body's type or encoding is not one that this route reads" },
  'idempotency-key-reused': { status: 422, meaning: 'this `Idempotency-Key` came with another request before' },
  'queue-full': { status: 429, meaning: 'too many sessions are open or queued' },
  'rate-limited': { status: 429, meaning: 'too many requests, uploads or event streams' },
  'internal-error': { status: 500, meaning: 'the service failed, and its log has the place' },
  busy: { status: 503, meaning: 'too much work is waiting' },
  changed: { status: 503, meaning: 'the session kept changing meanwhile' },
  'storage-unavailable': { status: 503, meaning: 'the store does not answer; a write may or may not have been stored' },
  'storage-full': { status: 507, meaning: 'there is no room to store this' },
};

export const ProblemDetails = Type.Object({
  type: Type.String(),
  title: Type.String(),
  status: Type.Integer(),
  code: Type.Enum(Object.keys(ERRORS), { description: 'Stable, for programs to tell errors apart' }),
  detail: Type.String(),
  errors: Type.Optional(ProblemList),
});
type ProblemDetails = Static<typeof ProblemDetails>;

function problem(
  status: number,
  code: ErrorCode,
  detail: string,
  errors: ProblemDetails['errors'] = [],
): ProblemDetails {
  const title = STATUS_CODES[status] ?? 'Error';
  return { type: 'about:blank', title, status, code, detail, errors: errors.length > 0 ? errors : undefined };
}

function problemOf(error: unknown, request: FastifyRequest): ProblemDetails {
  if (error instanceof ServiceError)
    return problem(ERRORS[error.code].status, error.code, error.message, error.problems);
  if (error instanceof InputError) {
    const [first, ...more] = error.message.split('\n');
    return problem(
      400,
      'invalid-input',
      more.length > 0 ? `${first} (and ${more.length} more)` : first,
      error.problems,
    );
  }
  if (error instanceof Error && 'statusCode' in error && Number(error.statusCode) < 500) {
    return problem(Number(error.statusCode), 'bad-request', error.message);
  }
  request.log.error({ err: error }, 'request failed');
  return problem(
    500,
    'internal-error',
    `The service failed on this request. Its log has the place, under ${request.id}.`,
  );
}

export function sendProblem(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const body = problemOf(error, request);
  if (body.status === 401) reply.header('www-authenticate', 'Bearer');
  if ((body.status === 429 || body.status === 503) && !reply.hasHeader('retry-after')) reply.header('retry-after', 1);
  if (body.status === 507) request.log.error({ cause: body.detail }, 'storage is full');
  // Closing on a client that is still sending would show it a broken pipe instead of this answer.
  reply.removeHeader('connection');
  for (const header of ['etag', 'content-encoding', 'content-disposition']) reply.removeHeader(header);
  reply
    .code(body.status)
    .header('cache-control', 'no-store')
    .type('application/problem+json')
    .send(JSON.stringify(body));
}
