// What an operation may answer besides its body: its headers, 304, and the errors that can come of what it takes.
import type { FastifySchema } from 'fastify';
import { ANSWER_HEADERS, type AnswerHeader } from '../operations.js';
import { ERRORS, type ErrorCode } from '../problem.js';

export interface Route {
  method: string;
  url: string;
  isPublic: boolean;
  schema: FastifySchema;
}

function headersOf(names: readonly AnswerHeader[]): Record<string, object> {
  return Object.fromEntries(names.map((name) => [name, { $ref: `#/components/headers/${name}` }]));
}

export const HEADER_COMPONENTS: Record<string, object> = Object.fromEntries(
  Object.entries(ANSWER_HEADERS).map(([name, description]) => [name, { description, schema: { type: 'string' } }]),
);

function takes({ headers }: FastifySchema, header: string): boolean {
  return header in ((headers as { properties?: object } | undefined)?.properties ?? {});
}

function errorsOf({ method, url, isPublic, schema }: Route): ErrorCode[] {
  const writes = method !== 'GET';
  const candidates: [applies: boolean, ...codes: ErrorCode[]][] = [
    [true, 'internal-error', ...(schema.refusals ?? [])],
    [!isPublic, 'unauthorized', 'forbidden', 'rate-limited', 'busy', 'changed', 'storage-unavailable'],
    [writes || url.includes(':') || schema.querystring !== undefined, 'invalid-input', 'bad-request'],
    [url.includes(':'), 'not-found'],
    [writes, 'too-large', 'unsupported-media-type', 'storage-full'],
    [takes(schema, 'if-match'), 'precondition-failed'],
    [takes(schema, 'idempotency-key'), 'idempotency-key-reused'],
  ];
  return candidates.flatMap(([applies, ...codes]) => (applies ? codes : []));
}

const ERROR_HEADERS: Record<number, AnswerHeader[]> = {
  401: ['WWW-Authenticate'],
  429: ['Retry-After'],
  503: ['Retry-After'],
};

/** Adds to an operation's responses. The errors of one status share a response, which `shared` collects by its codes. */
export function completeResponses(
  route: Route,
  responses: Record<string, object>,
  shared: Record<string, object>,
): void {
  const { answerHeaders = [] } = route.schema;
  const [success] = Object.keys(responses);
  if (answerHeaders.length > 0) responses[success] = { ...responses[success], headers: headersOf(answerHeaders) };
  if (isRevalidated(route))
    responses[304] = { description: 'The client holds this version', headers: headersOf(['ETag']) };
  const possible = errorsOf(route);
  const listed = (Object.keys(ERRORS) as ErrorCode[]).filter((code) => possible.includes(code));
  for (const status of new Set(listed.map((code) => ERRORS[code].status))) {
    const codes = listed.filter((code) => ERRORS[code].status === status);
    const name = codes.join('_');
    shared[name] = {
      description: codes.map((code) => `\`${code}\`: ${ERRORS[code].meaning}.`).join('\n\n'),
      ...(ERROR_HEADERS[status] && { headers: headersOf(ERROR_HEADERS[status]) }),
      content: { 'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } } },
    };
    responses[status] = { $ref: `#/components/responses/${name}` };
  }
}

export function isRevalidated({ method, schema }: Route): boolean {
  return method === 'GET' && (schema.answerHeaders ?? []).includes('ETag');
}
