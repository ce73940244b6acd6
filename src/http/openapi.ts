// The OpenAPI 3.1 description, made from the routes' own schemas and roles.

import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifySchema, RouteOptions } from 'fastify';
import Type from '../market/type.js';
import { packageVersion } from '../market/version.js';
import type { App } from './context.js';
import { answers } from './schemas.js';

function withRoles(schema: FastifySchema | undefined, { config }: RouteOptions): FastifySchema {
  const roles = config?.roles ?? [];
  const access = roles === 'public' ? 'Needs no key.' : `Roles: ${roles.join(', ')}.`;
  const description = schema?.description ? `${schema.description}\n\n${access}` : access;
  return { ...schema, description, ...(roles === 'public' ? { security: [] } : {}) };
}

export async function addOpenApi(app: App): Promise<void> {
  const version = packageVersion();
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'dayahead', version, description: "Clears Europe's day-ahead electricity auction." },
      components: { securitySchemes: { apiKey: { type: 'http', scheme: 'bearer' } } },
      security: [{ apiKey: [] }],
    },
    convertConstToEnum: false,
    transform: ({ schema, url, route }) => ({ schema: withRoles(schema, route), url }),
  });
  await app.register(async (docs) => {
    docs.addHook('onRoute', (route) => {
      route.config = { ...route.config, roles: 'public' };
    });
    await docs.register(swaggerUi, { routePrefix: '/docs' });
  });
  const schema = {
    tags: ['service'],
    summary: 'This description',
    response: answers(200, 'OpenAPI 3.1', Type.Object({})),
  };
  app.get('/openapi.json', { config: { roles: 'public' }, schema }, async () => app.swagger());
}
