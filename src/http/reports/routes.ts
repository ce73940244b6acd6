// Reports, explanations, and the upload of capacities as an ENTSO-E document.
import Type from '../../market/type.js';
import { updateNetwork } from '../../service/gate/uploads.js';
import type { Service } from '../../service/service.js';
import type { App } from '../context.js';
import { uploadOf } from '../input.js';
import { answers, ReceiptView, SessionParams } from '../schemas.js';
import { ADDRESSES } from './addresses.js';
import { explanationRoutes } from './explanations.js';
import { tableRoutes } from './tables.js';
import { READ_A61 } from './tasks.js';

export function reportRoutes(app: App, service: Service): void {
  for (const address of ADDRESSES) {
    tableRoutes(app, service, address);
    explanationRoutes(app, service, address);
  }

  app.post(
    '/v1/sessions/:id/capacities',
    {
      config: { roles: ['operator', 'tso'], upload: true },
      bodyLimit: service.config.limits.uploadBytes,
      schema: {
        tags: ['network'],
        summary: 'Update the capacities of lines from an ENTSO-E A61 document',
        params: SessionParams,
        consumes: ['application/xml'],
        body: Type.String({ description: 'A Publication_MarketDocument of type A61' }),
        response: answers(200, 'The capacities are valid, stored durably, and in the auction', ReceiptView),
      },
    },
    async (request) => {
      const bytes = uploadOf(request, ['application/xml', 'text/xml']);
      return updateNetwork(service, request.params.id, { bytes, caller: request.caller, reader: READ_A61 });
    },
  );
}
