import { ServiceError } from '../../service/errors.js';
import { Extension } from '../../service/intake/requests.js';
import type { Service } from '../../service/service.js';
import { requireSession } from '../../service/session/sessions.js';
import { ReplayView, replayViewOf, SessionView, viewOf } from '../../service/session/status.js';
import { cancelSession, extendSession, publishNow, requestReplay } from '../../service/session/steering.js';
import type { App } from '../context.js';
import { answers, IdempotencyHeaders, SessionParams } from '../schemas.js';

const config = { roles: ['operator'] } as const;
const common = { tags: ['steering'], params: SessionParams, response: answers(200, 'The status', SessionView) };

export function steeringRoutes(app: App, service: Service): void {
  app.post(
    '/v1/sessions/:id/extend',
    {
      config,
      schema: {
        ...common,
        operationId: 'extendSession',
        refusals: ['wrong-status'],
        summary: 'Give the search more time',
        headers: IdempotencyHeaders,
        body: Extension,
      },
    },
    async ({ params, body, headers, caller }) =>
      viewOf(service, await extendSession(service, params.id, body.seconds, headers['idempotency-key']), caller),
  );

  app.post(
    '/v1/sessions/:id/publish',
    {
      config,
      schema: {
        ...common,
        operationId: 'publishSession',
        refusals: ['wrong-status'],
        summary: 'Publish the best valid result now, or the first that is found',
      },
    },
    async ({ params, caller }) => viewOf(service, await publishNow(service, params.id), caller),
  );

  app.post(
    '/v1/sessions/:id/cancel',
    {
      config,
      schema: {
        ...common,
        operationId: 'cancelSession',
        refusals: ['wrong-status'],
        summary: 'Cancel a session that has not finished',
      },
    },
    async ({ params, caller }) => viewOf(service, await cancelSession(service, params.id), caller),
  );

  app.post(
    '/v1/sessions/:id/replay',
    {
      config,
      schema: {
        ...common,
        operationId: 'startReplay',
        answerHeaders: ['Location'],
        refusals: ['wrong-status'],
        summary: 'Re-create the result from the audit trail',
        response: answers(202, 'Queued', ReplayView),
      },
    },
    async ({ params }, reply) => {
      const record = await requestReplay(service, params.id);
      return reply.code(202).header('location', `/v1/sessions/${record.id}/replay`).send(replayViewOf(record));
    },
  );

  app.get(
    '/v1/sessions/:id/replay',
    {
      config,
      schema: {
        ...common,
        operationId: 'getReplay',
        summary: 'Which kind the latest replay was, and whether it gave the same bytes',
        response: answers(200, 'The replay', ReplayView),
      },
    },
    async ({ params }) => {
      const replay = replayViewOf(await requireSession(service, params.id));
      if (!replay) throw new ServiceError('not-found', `No replay of session ${params.id} was asked for.`);
      return replay;
    },
  );
}
