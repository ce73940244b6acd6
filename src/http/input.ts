// Reads and validates requests. Bodies are never coerced, and an unknown field is an error.
import type { FastifyRequest, FastifySchema, FastifySchemaCompiler } from 'fastify';
import { InputError, type Problem } from '../market/errors.js';
import { isRecord } from '../market/pointer.js';
import { schemaProblems } from '../market/schema.js';
import type { JsonSchema } from '../market/schema-words.js';
import type { Limits } from '../service/config.js';
import { ServiceError } from '../service/errors.js';
import { decompress, inflatesWithin, parseBody } from '../service/intake/body.js';
import { collectBody } from './collect.js';
import type { App } from './context.js';

/** For the routes whose body is read on the event loop. */
export const SMALL_BODY_BYTES = 256 * 1024;

/** Room for `{}` in any encoding. */
const NO_BODY_BYTES = 1024;

const PLACES: Record<string, string> = { querystring: 'query', params: 'path', headers: 'headers' };
const PACKED_TYPES = ['application/gzip', 'application/x-gzip', 'application/octet-stream'];

export function mediaTypeOf({ headers }: FastifyRequest): string | undefined {
  return headers['content-type']?.split(';')[0].trim().toLowerCase();
}

function requireMediaType(request: FastifyRequest, accepted: string[]): void {
  const { headers } = request;
  const type = mediaTypeOf(request);
  if (type !== undefined && !accepted.includes(type) && !PACKED_TYPES.includes(type)) {
    throw new ServiceError('unsupported-media-type', `Send this body with Content-Type: ${accepted[0]}, not ${type}.`);
  }
  const encoding = headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (!['identity', 'gzip', 'x-gzip'].includes(encoding)) {
    throw new ServiceError('unsupported-media-type', `Content-Encoding may be gzip, but not ${encoding}.`);
  }
}

/** The bytes of an `upload` route's body, perhaps gzipped. */
export function uploadOf(request: FastifyRequest, mediaTypes: string[] = ['application/json']): Uint8Array {
  requireMediaType(request, mediaTypes);
  return request.body instanceof Uint8Array ? request.body : new Uint8Array();
}

/** A query has only text; this reads it as what its schema expects, and leaves what does not fit to be refused. */
function fromText(schema: JsonSchema | undefined, value: unknown): unknown {
  if (schema?.type === 'array') return [value].flat().map((item) => fromText(schema.items, item));
  if (schema?.type === 'boolean' && (value === 'true' || value === 'false')) return value === 'true';
  const numeric = schema?.type === 'integer' || schema?.type === 'number';
  return numeric && typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value;
}

function answer(value: unknown, problems: Problem[]): { value: unknown } | { error: Error } {
  return problems.length > 0 ? { error: new InputError(problems) } : { value };
}

const compileValidator: FastifySchemaCompiler<FastifySchema> = ({ schema, httpPart = 'body' }) => {
  if (httpPart === 'body')
    return (body) => answer(body, body instanceof Uint8Array ? [] : schemaProblems(schema, body));
  const { properties = {} } = schema as JsonSchema;
  return (fields: unknown) => {
    const entries = Object.entries(isRecord(fields) ? fields : {});
    const value = Object.fromEntries(entries.map(([name, text]) => [name, fromText(properties[name], text)]));
    const inPlace = ({ pointer, detail }: Problem): Problem => ({
      pointer,
      detail: `in the ${PLACES[httpPart]}: ${detail}`,
    });
    return answer(value, schemaProblems(schema, value).map(inPlace));
  };
};

export function addInputReading(app: App, limits: Limits): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', collectBody);
  app.setValidatorCompiler(compileValidator);
  app.addHook('preValidation', async (request) => {
    const { config, schema } = request.routeOptions;
    if (request.method === 'GET' || request.method === 'HEAD') return;
    const bytes = request.body instanceof Uint8Array ? request.body : new Uint8Array();
    if (config.upload) {
      request.body = bytes;
      return;
    }
    // A NEMO can reach such a route, and must not have large bodies parsed on the event loop.
    const maxBytes = schema?.body ? SMALL_BODY_BYTES : NO_BODY_BYTES;
    const isRead = schema?.body || (bytes.length <= maxBytes && inflatesWithin(bytes, maxBytes));
    if (bytes.length === 0) request.body = {};
    else if (isRead) request.body = parseBody(decompress(uploadOf(request), maxBytes), {}, limits);
    if (!schema?.body && !(isRead && JSON.stringify(request.body) === '{}')) {
      throw new InputError([{ pointer: '', detail: 'this route takes no body' }]);
    }
  });
}
