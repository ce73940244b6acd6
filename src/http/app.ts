// The HTTP API, apart from any socket.

import { randomUUID } from 'node:crypto';
import compress from '@fastify/compress';
import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import Fastify, { type FastifyBaseLogger, type FastifyRequest, LogController } from 'fastify';
import type { Keyring } from '../service/access/keyring.js';
import { ServiceError } from '../service/errors.js';
import type { Service } from '../service/service.js';
import { addBodyMetering } from './bodies.js';
import type { App } from './context.js';
import { addGuard } from './guard.js';
import { addInputReading, SMALL_BODY_BYTES } from './input.js';
import { monitorRoutes } from './monitor/routes.js';
import { addOpenApi } from './openapi/openapi.js';
import { sendProblem } from './problem.js';
import { reportRoutes } from './reports/routes.js';
import { bookRoutes } from './routes/books.js';
import { eventRoutes } from './routes/events.js';
import { gateRoutes } from './routes/gate.js';
import { healthRoutes } from './routes/health.js';
import { networkRoutes } from './routes/network.js';
import { resultRoutes } from './routes/results.js';
import { sessionRoutes } from './routes/sessions.js';
import { steeringRoutes } from './routes/steering.js';

const ROUTES: ((app: App, service: Service) => void | Promise<void>)[] = [
  sessionRoutes,
  eventRoutes,
  bookRoutes,
  networkRoutes,
  gateRoutes,
  steeringRoutes,
  resultRoutes,
  healthRoutes,
  monitorRoutes,
  reportRoutes,
];

/** An id of 128 characters, each percent-encoded from four bytes. */
const LONGEST_PARAMETER = 128 * 12;
const REQUEST_TIMEOUT_MS = 600_000;

function logRequests(app: App): void {
  app.addHook('onResponse', async ({ log, method, routeOptions, params }, { statusCode, elapsedTime }) => {
    // The route's pattern and not its address, which may hold an order's id or a key pasted in by mistake.
    const sessionId = routeOptions.url && statusCode < 400 ? (params as { id?: string }).id : undefined;
    const level = (method === 'GET' || method === 'HEAD') && statusCode < 400 ? 'debug' : 'info';
    log[level]({ method, route: routeOptions.url, sessionId, statusCode, ms: Math.round(elapsedTime) }, 'request');
  });
}

function refuseRoute({ method, url }: FastifyRequest): never {
  throw new ServiceError('not-found', `There is no route ${method} ${url.split('?')[0]}; /docs lists them.`);
}

export async function buildApp(service: Service, keyring: Keyring): Promise<App> {
  const { limits } = service.config;
  const loggerInstance: FastifyBaseLogger = service.log;
  const app: App = Fastify({
    loggerInstance,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: () => randomUUID(),
    bodyLimit: SMALL_BODY_BYTES,
    requestTimeout: REQUEST_TIMEOUT_MS,
    routerOptions: { maxParamLength: LONGEST_PARAMETER },
    // A request that arrives on an open connection while the server drains is simply served.
    return503OnClosing: false,
    frameworkErrors: sendProblem,
  }).withTypeProvider<TypeBoxTypeProvider>();

  // Response schemas document; compiling each into a serialiser would slow the start for nothing.
  app.setSerializerCompiler(() => (data) => JSON.stringify(data));
  app.setErrorHandler(sendProblem);
  app.addHook('onRequest', async (_request, reply) => {
    reply.header('x-content-type-options', 'nosniff');
  });
  logRequests(app);
  await addGuard(app, keyring, limits);
  app.setNotFoundHandler(refuseRoute);
  // The handler alone would run only once a stranger's body had been read.
  app.addHook('onRequest', async (request) => {
    if (request.is404) refuseRoute(request);
  });
  addBodyMetering(app, limits);
  addInputReading(app, limits);
  await app.register(compress, { encodings: ['gzip'], globalDecompression: false });
  await addOpenApi(app);
  for (const addRoutes of ROUTES) await addRoutes(app, service);
  return app;
}
