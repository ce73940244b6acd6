// What a route's schema says for the OpenAPI description, besides the `operationId` that each must have.
import type { RefusalCode } from '../service/errors.js';

export const ANSWER_HEADERS = {
  ETag: 'Names this version, for `If-None-Match` and `If-Match`',
  'Cache-Control': 'How long the answer may be kept',
  Location: 'The address of what was started',
  'Dayahead-Ignored': 'The columns and sheets of a table that were not read, each percent-encoded',
  'Dayahead-Session-Id': 'The session that answered',
  'Content-Disposition': 'A name for the file, where the answer is one to save',
  'Retry-After': 'Seconds to wait before trying again',
  'WWW-Authenticate': '`Bearer`',
} as const;

export type AnswerHeader = keyof typeof ANSWER_HEADERS;

declare module 'fastify' {
  interface FastifySchema {
    /** Those of a successful answer. */
    answerHeaders?: readonly AnswerHeader[];
    /** The errors that do not follow from the route's method, parameters and headers. */
    refusals?: readonly RefusalCode[];
  }
}

/** For a route that gives a document with an ETag. */
export const CACHED = { answerHeaders: ['ETag', 'Cache-Control'] } as const;

/** For one whose document only a completed session has. */
export const OF_RESULT = { ...CACHED, refusals: ['wrong-status'] } as const;

/** From `base-peak`, `flexible order` or `flowBased`. */
export function pascalCase(words: string): string {
  return words.replace(/(?:^|[^a-zA-Z\d]+)(.)/g, (_, first) => first.toUpperCase());
}
