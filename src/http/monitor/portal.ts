// What the page draws of a result, and what else it may offer to the caller.
import { Portal } from '../../reports/portal/schema.js';
import { ROLES } from '../../service/access/access.js';
import { analyse, cachedView } from '../../service/results/analysis.js';
import type { Service } from '../../service/service.js';
import { requireSession } from '../../service/session/sessions.js';
import type { App } from '../context.js';
import { OF_RESULT } from '../operations.js';
import { PRICE_READERS } from '../reports/explanations.js';
import { readableReports } from '../reports/tables.js';
import { identityOf } from '../reports/versions.js';
import { answers, SessionParams } from '../schemas.js';
import { sendBlob } from '../send.js';
import { PORTAL } from './portal-task.js';

/** Not NEMOs or TSOs: where a product has one order, its totals are that order's terms. */
export const INDICATOR_READERS = ['operator', 'monitor'] as const;

export function portalRoute(app: App, service: Service): void {
  const schema = {
    operationId: 'getPortal',
    ...OF_RESULT,
    tags: ['monitoring'],
    summary: "A completed session's prices, flows, capacities and warnings, as the page draws them",
    params: SessionParams,
    response: answers(200, 'With an ETag', Portal),
  };
  app.get('/v1/sessions/:id/portal', { config: { roles: ROLES }, schema }, async ({ params, caller, party }, reply) => {
    const record = await requireSession(service, params.id);
    const reports = readableReports(record, caller);
    const rights = {
      reports,
      priceExplanations: PRICE_READERS.includes(caller.role),
      curves: reports.includes('curves'),
      indicators: INDICATOR_READERS.some((role) => role === caller.role),
    };
    const identity = identityOf(record, 'portal', rights);
    const blob = await cachedView(service, party, identity, () => analyse(service, record, PORTAL, rights));
    return sendBlob(reply, blob, 'changing');
  });
}
