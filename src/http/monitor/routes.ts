// Indicators, metrics and the page.

import { closed } from '../../market/session.js';
import Type from '../../market/type.js';
import { Overview } from '../../reports/kpis/overview-schema.js';
import { Kpis } from '../../reports/kpis/schema.js';
import type { Service } from '../../service/service.js';
import { readArtefact } from '../../service/session/documents.js';
import { requireSession } from '../../service/session/sessions.js';
import type { App } from '../context.js';
import { CACHED, OF_RESULT, pascalCase } from '../operations.js';
import { answers, Day, SessionParams } from '../schemas.js';
import { sendBlob } from '../send.js';
import { startMetrics } from './metrics.js';
import { pageRoutes } from './page.js';
import { INDICATOR_READERS, portalRoute } from './portal.js';
import { KpiRange } from './range.js';
import { cachedRanges } from './range-cache.js';

const config = { roles: INDICATOR_READERS };
const tags = ['monitoring'];

const STORED = [
  { name: 'kpis', summary: "A completed session's indicators", document: Kpis },
  { name: 'overview', summary: "A completed session's prices, net positions and congestion", document: Overview },
];

export function monitorRoutes(app: App, service: Service): void {
  for (const { name, summary, document } of STORED) {
    const schema = {
      operationId: `get${pascalCase(name)}`,
      ...OF_RESULT,
      tags,
      summary,
      params: SessionParams,
      response: answers(200, 'Immutable, with an ETag', document),
    };
    app.get(`/v1/sessions/:id/${name}`, { config, schema }, async ({ params }, reply) =>
      sendBlob(reply, await readArtefact(service, await requireSession(service, params.id), name), 'immutable'),
    );
  }

  const rangeFor = cachedRanges(service);
  app.get(
    '/v1/kpis',
    {
      config,
      schema: {
        tags,
        operationId: 'getKpiRange',
        ...CACHED,
        summary: 'Indicators over a range of delivery days',
        description:
          'A day counts once, by its newest completed session. The range includes both ends and is at most 366 days. ' +
          'By default it is the 31 days up to the latest that has a session.',
        querystring: closed({ from: Type.Optional(Day), to: Type.Optional(Day) }),
        response: answers(200, 'With an ETag', KpiRange),
      },
    },
    async ({ query }, reply) => sendBlob(reply, await rangeFor(query), 'changing'),
  );

  const scrape = startMetrics(app, service);
  const response = answers(200, "Prometheus's text format", Type.String(), 'text/plain');
  app.get(
    '/metrics',
    {
      config,
      schema: { tags, operationId: 'getMetrics', answerHeaders: ['Cache-Control'], summary: 'Metrics', response },
    },
    async (_request, reply) => {
      const text = await scrape();
      return reply.header('cache-control', 'no-store').type('text/plain; version=0.0.4; charset=utf-8').send(text);
    },
  );

  portalRoute(app, service);
  pageRoutes(app);
}
