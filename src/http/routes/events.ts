// A session's status as server-sent events. They come from polling the store, so any API process can serve them.

import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import Type from '../../market/type.js';
import { ROLES } from '../../service/access/access.js';
import { allowanceOf, usageOf } from '../../service/access/shares.js';
import { allowed } from '../../service/config.js';
import { isRefusal, ServiceError } from '../../service/errors.js';
import type { Service } from '../../service/service.js';
import { isFinished, type SessionRecord } from '../../service/session/record.js';
import { requireSession } from '../../service/session/sessions.js';
import { type SessionView, viewOf } from '../../service/session/status.js';
import type { App } from '../context.js';
import { answers, SessionParams } from '../schemas.js';

const POLL_MS = 250;
/** Proxies drop a connection that stays silent. */
const KEEP_ALIVE_MS = 15_000;

async function* events(
  look: () => Promise<SessionView | 'gone' | 'unknown'>,
  signal: AbortSignal,
): AsyncGenerator<string> {
  let sent = '';
  let sentAtMs = performance.now();
  while (!signal.aborted) {
    const view = await look();
    if (view === 'gone') return;
    const data = view === 'unknown' ? sent : JSON.stringify(view);
    if (data !== sent || performance.now() - sentAtMs > KEEP_ALIVE_MS) {
      yield data === sent ? ':\n\n' : `event: status\ndata: ${data}\n\n`;
      sent = data;
      sentAtMs = performance.now();
    }
    if (view !== 'unknown' && isFinished(view.status)) return;
    await sleep(POLL_MS, undefined, { signal }).catch(() => undefined);
  }
}

export function eventRoutes(app: App, service: Service): void {
  const { limits } = service.config;
  const streams = new Map<AbortController, string>();
  app.addHook('preClose', async () => {
    for (const stream of streams.keys()) stream.abort();
  });

  // A record is as large as its session has books, and one party may hold hundreds of streams.
  const reads = new LRUCache<string, Promise<SessionRecord>>({
    ttl: POLL_MS / 2,
    ttlAutopurge: true,
    memoMethod: (id) => requireSession(service, id),
  });

  function requireRoom(party: string): void {
    const parties = [...app.parties().keys()];
    const usage = usageOf(
      parties,
      [...streams.values()].map((holder) => [holder, 1]),
    );
    // Without keys the operator is the only party.
    const allowance = parties.length > 0 ? allowanceOf(party, usage, limits.eventStreams) : limits.eventStreams;
    if ((usage.get(party) ?? 0) < allowance) return;
    const limit = `${allowed(limits, 'eventStreams')}, of which each other party keeps a share`;
    throw new ServiceError('rate-limited', `Too many event streams are open; ${limit}.`);
  }

  app.get(
    '/v1/sessions/:id/events',
    {
      config: { roles: ROLES },
      compress: false,
      exposeHeadRoute: false,
      schema: {
        tags: ['sessions'],
        operationId: 'followSession',
        answerHeaders: ['Cache-Control'],
        summary: 'Follow the status until the session has finished',
        description: 'Each `status` event carries what `GET /v1/sessions/{id}` would answer.',
        params: SessionParams,
        response: answers(200, 'Server-sent events', Type.String(), 'text/event-stream'),
      },
    },
    async (request, reply) => {
      const { id } = await requireSession(service, request.params.id);
      requireRoom(request.party);
      // The first event is no older than the request.
      reads.delete(id);
      const stream = new AbortController();
      const look = async (): Promise<SessionView | 'gone' | 'unknown'> => {
        try {
          return (await request.isStillAllowed())
            ? await viewOf(service, await reads.memo(id), request.caller)
            : 'gone';
        } catch (error) {
          return isRefusal(error, 'storage-unavailable') ? 'unknown' : 'gone';
        }
      };
      const body = Readable.from(events(look, stream.signal));
      streams.set(stream, request.party);
      body.on('close', () => streams.delete(stream));
      reply.raw.on('close', () => stream.abort());
      return reply
        .type('text/event-stream')
        .header('cache-control', 'no-store')
        .header('x-accel-buffering', 'no')
        .send(body);
    },
  );
}
