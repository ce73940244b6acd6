import { closed, Session } from '../../market/session.js';
import Type from '../../market/type.js';
import { updateNetwork } from '../../service/gate/uploads.js';
import { NetworkUpdate } from '../../service/intake/requests.js';
import type { Service } from '../../service/service.js';
import { readBlob } from '../../service/session/documents.js';
import { requireSession } from '../../service/session/sessions.js';
import type { App } from '../context.js';
import { uploadOf } from '../input.js';
import { answers, ReceiptView, SessionParams } from '../schemas.js';
import { sendBlob } from '../send.js';

const tags = ['network'];
const { orderBooks, decoupled, options, ...networkFields } = Session.properties;

export function networkRoutes(app: App, service: Service): void {
  app.patch(
    '/v1/sessions/:id/network',
    {
      config: { roles: ['operator', 'tso'], upload: true },
      bodyLimit: service.config.limits.uploadBytes,
      schema: {
        tags,
        summary: 'Update capacities, limits and flow-based parameters',
        params: SessionParams,
        body: NetworkUpdate,
        response: answers(200, 'The update is valid, stored durably, and in the auction', ReceiptView),
      },
    },
    async (request) => updateNetwork(service, request.params.id, { bytes: uploadOf(request), caller: request.caller }),
  );

  app.get(
    '/v1/sessions/:id/network',
    {
      config: { roles: ['operator', 'nemo', 'tso'] },
      schema: {
        tags,
        summary: 'The zones and the network as they stand',
        params: SessionParams,
        response: answers(200, 'The session without its orders', closed(networkFields)),
      },
    },
    async ({ params }, reply) => {
      const record = await requireSession(service, params.id);
      return sendBlob(reply, await readBlob(service, record, record.input.network), 'changing');
    },
  );

  app.get(
    '/v1/sessions/:id/network/receipts',
    {
      config: { roles: ['operator', 'tso'] },
      schema: {
        tags,
        summary: 'The receipts of the network updates',
        params: SessionParams,
        response: answers(200, 'Oldest first', closed({ receipts: Type.Array(ReceiptView) })),
      },
    },
    async ({ params }) => ({ receipts: (await requireSession(service, params.id)).input.networkReceipts }),
  );
}
