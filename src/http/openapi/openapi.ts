// The OpenAPI 3.1 description, made from the routes' own schemas and roles.
import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifySchema, RouteOptions } from 'fastify';
import Type from '../../market/type.js';
import { packageVersion } from '../../market/version.js';
import type { App } from '../context.js';
import { pascalCase } from '../operations.js';
import { ProblemDetails } from '../problem.js';
import { answers } from '../schemas.js';
import { Components, type Role, type Schema } from './components.js';
import { completeResponses, HEADER_COMPONENTS, isRevalidated, type Route } from './responses.js';

const INTRODUCTION = `Clears Europe's day-ahead electricity auction.

Answers may gain fields, and their enumerations may gain values, in any release. So their schemas are open, and a client
should ignore what it does not know. Requests are strict: an unknown field is refused.

Errors are RFC 9457 problems, told apart by their \`code\`. Each operation lists those that it can give.`;

const Revalidation = Type.Object({
  'if-none-match': Type.Optional(
    Type.String({ description: 'The ETag of a version that the client holds; it gets 304' }),
  ),
});

interface Payload {
  content: Record<string, { schema: Schema }>;
}

interface Document {
  components: object;
  paths: Record<string, Record<string, { parameters?: { in: string }[]; responses: Record<string, object> }>>;
}

/** Collects the routes and their schemas while the description is made. */
class Description {
  readonly #components = new Components();
  readonly #routes = new Map<string, Route>();

  describe(schema: FastifySchema | undefined, { method, url, config }: RouteOptions): FastifySchema {
    if (!schema || schema.hide || method === 'HEAD') return { hide: true };
    const roles = config?.roles ?? [];
    const route = { method: String(method), url, isPublic: roles === 'public', schema };
    this.#routes.set(`${route.method.toLowerCase()} ${url.replace(/:(\w+)/g, '{$1}')}`, route);
    const name = pascalCase(schema.operationId ?? url);
    const access = roles === 'public' ? 'Needs no key.' : `Roles: ${roles.join(', ')}.`;
    const responses = Object.entries(schema.response as Record<string, Payload>);
    return {
      ...schema,
      description: schema.description ? `${schema.description}\n\n${access}` : access,
      ...(route.isPublic && { security: [] }),
      ...(isRevalidated(route) && { headers: Revalidation }),
      ...(schema.body !== undefined && {
        body: this.#named(schema.body as Payload | Schema, 'request', `${name}Request`),
      }),
      response: Object.fromEntries(
        responses.map(([status, payload]) => [status, this.#named(payload, 'answer', `${name}Answer`)]),
      ),
    };
  }

  complete(document: Document): Document {
    const responses: Record<string, object> = {};
    this.#components.refer(ProblemDetails, 'answer', 'Problem');
    for (const [path, operations] of Object.entries(document.paths)) {
      for (const [method, operation] of Object.entries(operations)) {
        completeResponses(this.#routes.get(`${method} ${path}`) as Route, operation.responses, responses);
        // Generators make arguments in this order.
        operation.parameters?.sort((a, b) => Number(b.in === 'path') - Number(a.in === 'path'));
      }
    }
    const schemas = Object.fromEntries(Object.entries(this.#components.schemas).sort(([a], [b]) => (a < b ? -1 : 1)));
    return { ...document, components: { ...document.components, schemas, responses, headers: HEADER_COMPONENTS } };
  }

  #named(payload: Payload | Schema, role: Role, fallback: string): Payload | Schema {
    if (!('content' in payload)) return this.#components.refer(payload, role, fallback);
    const media = Object.entries(payload.content).map(([type, { schema }]) => [
      type,
      { schema: this.#components.refer(schema, role, fallback) },
    ]);
    return { ...payload, content: Object.fromEntries(media) };
  }
}

export async function addOpenApi(app: App): Promise<void> {
  const description = new Description();
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'dayahead', version: packageVersion(), description: INTRODUCTION },
      components: {
        securitySchemes: {
          apiKey: { type: 'http', scheme: 'bearer' },
          apiKeyHeader: { type: 'apiKey', in: 'header', name: 'X-API-Key' },
        },
      },
      security: [{ apiKey: [] }, { apiKeyHeader: [] }],
    },
    convertConstToEnum: false,
    transform: ({ schema, url, route }) => ({ schema: description.describe(schema, route), url }),
    transformObject: (made) =>
      description.complete((made as { openapiObject: object }).openapiObject as Document) as object,
  });
  await app.register(async (docs) => {
    docs.addHook('onRoute', (route) => {
      route.config = { ...route.config, roles: 'public' };
    });
    await docs.register(swaggerUi, { routePrefix: '/docs' });
  });
  const schema = {
    operationId: 'getOpenApi',
    tags: ['service'],
    summary: 'This description',
    response: answers(200, 'OpenAPI 3.1', Type.Record(Type.String(), Type.Unknown())),
  };
  app.get('/openapi.json', { config: { roles: 'public' }, schema }, async () => app.swagger());
}
