// Every error leaves as RFC 9457 application/problem+json.
import { STATUS_CODES } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Static } from 'typebox';
import { InputError } from '../market/errors.js';
import Type from '../market/type.js';
import { type RefusalCode, ServiceError, systemCode } from '../service/errors.js';
import { tooLarge } from '../service/intake/body.js';
import { ProblemList } from '../service/session/status.js';

export const ProblemDetails = Type.Object(
  {
    type: Type.String(),
    title: Type.String(),
    status: Type.Integer(),
    code: Type.String({ description: 'Stable, for programs to tell errors apart' }),
    detail: Type.String(),
    errors: Type.Optional(ProblemList),
  },
  { title: 'Problem' },
);
type ProblemDetails = Static<typeof ProblemDetails>;

const STATUS: Record<RefusalCode, number> = {
  unauthorized: 401,
  forbidden: 403,
  'not-found': 404,
  'not-acceptable': 406,
  'wrong-status': 409,
  'gate-closed': 409,
  'precondition-failed': 412,
  'too-large': 413,
  'unsupported-media-type': 415,
  'idempotency-key-reused': 422,
  'queue-full': 429,
  'rate-limited': 429,
  busy: 503,
  changed: 503,
  'storage-unavailable': 503,
  'storage-full': 507,
};

function problem(status: number, code: string, detail: string, errors: ProblemDetails['errors'] = []): ProblemDetails {
  const title = STATUS_CODES[status] ?? 'Error';
  return { type: 'about:blank', title, status, code, detail, errors: errors.length > 0 ? errors : undefined };
}

function problemOf(error: unknown, request: FastifyRequest): ProblemDetails {
  if (systemCode(error) === 'FST_ERR_CTP_BODY_TOO_LARGE') {
    return problemOf(tooLarge(request.routeOptions.bodyLimit), request);
  }
  if (error instanceof ServiceError) return problem(STATUS[error.code], error.code, error.message, error.problems);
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
