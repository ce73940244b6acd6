import type { FastifyRequest } from 'fastify';
import { Audit } from '../../market/audit.js';
import { Result } from '../../market/result.js';
import Type from '../../market/type.js';
import { cachedView } from '../../service/results/analysis.js';
import { PACK_BUNDLE, readBundleParts } from '../../service/results/bundle.js';
import { REDACT } from '../../service/results/redact.js';
import type { Service } from '../../service/service.js';
import { outputOf, readBlob } from '../../service/session/documents.js';
import { requireSession } from '../../service/session/sessions.js';
import { asBuffer, type Blob } from '../../service/storage/blob.js';
import type { App } from '../context.js';
import { OF_RESULT } from '../operations.js';
import { answers, SessionParams } from '../schemas.js';
import { sendBlob } from '../send.js';

const common = { tags: ['results'], params: SessionParams };

async function documentFor(
  service: Service,
  id: string,
  name: 'result' | 'audit',
  { caller, party }: FastifyRequest,
): Promise<Blob> {
  const record = await requireSession(service, id);
  const sha256 = outputOf(record)[name];
  if (caller.role === 'operator') return readBlob(service, record, sha256);
  return cachedView(service, party, `${sha256} ${JSON.stringify(caller)}`, async () =>
    service.reporting.run(REDACT[name], await readBlob(service, record, sha256), caller),
  );
}

export function resultRoutes(app: App, service: Service): void {
  app.get(
    '/v1/sessions/:id/result',
    {
      config: { roles: ['operator', 'nemo', 'tso'] },
      schema: {
        ...common,
        operationId: 'getResult',
        ...OF_RESULT,
        summary: 'The result',
        description: 'An operator gets the published bytes. A NEMO gets only its own hubs and books, a TSO none.',
        response: answers(200, 'Immutable, with an ETag', Result),
      },
    },
    async (request, reply) =>
      sendBlob(reply, await documentFor(service, request.params.id, 'result', request), 'immutable'),
  );

  app.get(
    '/v1/sessions/:id/audit',
    {
      config: { roles: ['operator', 'nemo'] },
      schema: {
        ...common,
        operationId: 'getAudit',
        ...OF_RESULT,
        summary: 'The audit trail',
        description: 'For a NEMO, the events and decisions name only its own orders.',
        response: answers(200, 'Immutable, with an ETag', Audit),
      },
    },
    async (request, reply) =>
      sendBlob(reply, await documentFor(service, request.params.id, 'audit', request), 'immutable'),
  );

  app.get(
    '/v1/sessions/:id/bundle',
    {
      config: { roles: ['operator'] },
      compress: false,
      schema: {
        ...common,
        operationId: 'getBundle',
        answerHeaders: ['Content-Disposition'],
        refusals: ['wrong-status'],
        summary: 'The session, result and audit trail as one archive, for offline verify and replay',
        response: answers(200, 'A .tar.gz', Type.String({ contentMediaType: 'application/gzip' }), 'application/gzip'),
      },
    },
    async ({ params }, reply) => {
      const record = await requireSession(service, params.id);
      const archive = await service.reporting.run(PACK_BUNDLE, await readBundleParts(service, record));
      reply.header('content-disposition', `attachment; filename="${record.deliveryDay}-${record.id}.tar.gz"`);
      return reply.type('application/gzip').send(asBuffer(archive));
    },
  );
}
