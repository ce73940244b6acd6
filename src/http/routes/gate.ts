import { Checked } from '../../market/checked.js';
import { checkSession } from '../../service/gate/check.js';
import { changeGate, closeGate } from '../../service/gate/gate.js';
import { GateSettings } from '../../service/intake/requests.js';
import type { Service } from '../../service/service.js';
import { SessionView, viewOf } from '../../service/session/status.js';
import type { App } from '../context.js';
import { answers, SessionParams } from '../schemas.js';

const config = { roles: ['operator'] } as const;
const common = { tags: ['gate'], params: SessionParams, response: answers(200, 'The status', SessionView) };

export function gateRoutes(app: App, service: Service): void {
  app.patch(
    '/v1/sessions/:id/gate',
    {
      config,
      schema: {
        ...common,
        operationId: 'changeGate',
        refusals: ['gate-closed'],
        summary: "Change an open gate's time or expected books",
        body: GateSettings,
      },
    },
    async ({ params, body, caller }) => viewOf(service, await changeGate(service, params.id, body), caller),
  );

  app.get(
    '/v1/sessions/:id/check',
    {
      config: { roles: ['operator', 'tso'] },
      schema: {
        ...common,
        operationId: 'checkSession',
        summary: 'Find contradictions and warnings in the session as it stands, without clearing it',
        response: answers(200, 'The findings', Checked),
      },
    },
    async ({ params, caller, party }) =>
      service.reporting.inTurn(party, () => checkSession(service, params.id, caller)),
  );

  app.post(
    '/v1/sessions/:id/close',
    {
      config,
      schema: {
        ...common,
        operationId: 'closeGate',
        refusals: ['wrong-status'],
        summary: 'Close the gate now, and queue the session',
      },
    },
    async ({ params, caller }) => viewOf(service, await closeGate(service, params.id, 'now'), caller),
  );
}
