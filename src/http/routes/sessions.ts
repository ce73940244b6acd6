import type { FastifyReply } from 'fastify';
import { isDate } from '../../market/calendar.js';
import { closed } from '../../market/session.js';
import Type from '../../market/type.js';
import { ROLES } from '../../service/access/access.js';
import { refuseIfAny } from '../../service/intake/body.js';
import { postSession, rerunSession } from '../../service/intake/create.js';
import { Rerun, SessionPost } from '../../service/intake/requests.js';
import type { Service } from '../../service/service.js';
import { type SessionRecord, STATUSES } from '../../service/session/record.js';
import { requireSession } from '../../service/session/sessions.js';
import { SessionView, viewOf } from '../../service/session/status.js';
import { sortKeyOf } from '../../service/storage/backend.js';
import type { App } from '../context.js';
import { uploadOf } from '../input.js';
import { answers, Day, IdempotencyHeaders, SessionParams } from '../schemas.js';

const DEFAULT_PAGE_SIZE = 50;
const tags = ['sessions'];

export const Created = closed({ id: Type.String(), status: Type.Enum(STATUSES) });

const ListQuery = closed({
  deliveryDay: Type.Optional(Day),
  status: Type.Optional(Type.Enum(STATUSES)),
  limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 200, default: DEFAULT_PAGE_SIZE })),
  cursor: Type.Optional(Type.String({ description: 'The `nextCursor` of the page before' })),
});

export const Page = closed({ sessions: Type.Array(SessionView), nextCursor: Type.Optional(Type.String()) });

function accepted(reply: FastifyReply, { id, status }: SessionRecord): FastifyReply {
  return reply.code(202).header('location', `/v1/sessions/${id}`).send({ id, status });
}

function readCursor(cursor: string | undefined): string | undefined {
  if (cursor === undefined) return undefined;
  const key = Buffer.from(cursor, 'base64url').toString();
  if (!/^\d{4}-\d\d-\d\d \S+Z [\da-f-]{36}$/.test(key)) {
    refuseIfAny([{ pointer: '/cursor', detail: "in the query: this is not a cursor; expected a page's nextCursor" }]);
  }
  return key;
}

export function sessionRoutes(app: App, service: Service): void {
  app.post(
    '/v1/sessions',
    {
      config: { roles: ['operator'], upload: true },
      bodyLimit: service.config.limits.bodyBytes,
      schema: {
        tags,
        operationId: 'createSession',
        answerHeaders: ['Location'],
        refusals: ['queue-full'],
        summary: 'Post a session to be cleared, or open one for uploads',
        querystring: closed({
          open: Type.Optional(Type.Boolean({ description: 'Wait for uploads until the gate closes' })),
        }),
        headers: IdempotencyHeaders,
        body: SessionPost,
        response: answers(202, 'Stored durably; `Location` has its address', Created),
      },
    },
    async (request, reply) => {
      const options = { open: request.query.open ?? false, idempotencyKey: request.headers['idempotency-key'] };
      return accepted(reply, await postSession(service, uploadOf(request), options));
    },
  );

  app.get(
    '/v1/sessions',
    {
      config: { roles: ROLES },
      schema: {
        tags,
        operationId: 'listSessions',
        summary: 'List sessions, the latest delivery day first and then the newest',
        querystring: ListQuery,
        response: answers(200, 'A page; the last has no `nextCursor`', Page),
      },
    },
    async ({ query, caller }) => {
      const { deliveryDay: day, status: index = 'all', limit = DEFAULT_PAGE_SIZE } = query;
      if (day !== undefined && !isDate(day)) {
        refuseIfAny([{ pointer: '/deliveryDay', detail: `in the query: the date ${day} does not exist` }]);
      }
      const after = readCursor(query.cursor);
      const records = await service.store.list({ index, fromDay: day, toDay: day, after, limit: limit + 1 });
      return {
        sessions: await Promise.all(records.slice(0, limit).map((record) => viewOf(service, record, caller))),
        nextCursor:
          records.length > limit ? Buffer.from(sortKeyOf(records[limit - 1])).toString('base64url') : undefined,
      };
    },
  );

  app.get(
    '/v1/sessions/:id',
    {
      config: { roles: ROLES },
      schema: {
        tags,
        operationId: 'getSession',
        summary: 'Status and progress',
        params: SessionParams,
        response: answers(200, 'The status', SessionView),
      },
    },
    async ({ params, caller }) => viewOf(service, await requireSession(service, params.id), caller),
  );

  app.post(
    '/v1/sessions/:id/rerun',
    {
      config: { roles: ['operator'] },
      schema: {
        tags,
        operationId: 'rerunSession',
        answerHeaders: ['Location'],
        refusals: ['wrong-status', 'queue-full'],
        summary: 'Clear a finished session again, as a new one, with more zones, lines or books decoupled',
        params: SessionParams,
        headers: IdempotencyHeaders,
        body: Rerun,
        response: answers(202, 'The new session', Created),
      },
    },
    async ({ params, body, headers }, reply) =>
      accepted(reply, await rerunSession(service, params.id, body, headers['idempotency-key'])),
  );
}
