import type { FastifyReply, FastifyRequest } from 'fastify';
import { closed, Session } from '../../market/session.js';
import Type from '../../market/type.js';
import { networkVersionOf, updateNetwork } from '../../service/gate/network-uploads.js';
import { NetworkUpdate } from '../../service/intake/requests.js';
import type { NetworkUpload } from '../../service/network/update.js';
import type { Service } from '../../service/service.js';
import { readBlob, readInTurn } from '../../service/session/documents.js';
import type { Receipt } from '../../service/session/record.js';
import { requireSession } from '../../service/session/sessions.js';
import { arrivalOf, ConditionHeaders, receiptWithTag } from '../arrival.js';
import type { App } from '../context.js';
import { uploadOf } from '../input.js';
import { CACHED } from '../operations.js';
import { answers, ReceiptView, SessionParams } from '../schemas.js';
import { sendBlob } from '../send.js';

const tags = ['network'];
const { orderBooks, decoupled, options, ...networkFields } = Session.properties;
export const ReceiptList = closed({ receipts: Type.Array(ReceiptView) });
export const NetworkView = closed(networkFields);

export function networkRoutes(app: App, service: Service): void {
  const { uploadBytes, xmlBytes } = service.config.limits;
  const config = { roles: ['operator', 'tso'], upload: true } as const;
  const response = answers(200, "Valid, stored durably, and in the auction; `ETag` is the network's", ReceiptView);
  const common = {
    tags,
    params: SessionParams,
    headers: ConditionHeaders,
    response,
    answerHeaders: ['ETag'],
    refusals: ['gate-closed'],
  } as const;
  const update = async (
    request: FastifyRequest<{ Params: { id: string } }>,
    reply: FastifyReply,
    upload: NetworkUpload,
  ): Promise<Receipt> =>
    receiptWithTag(reply, await updateNetwork(service, request.params.id, upload, arrivalOf(request)));

  app.patch(
    '/v1/sessions/:id/network',
    {
      config,
      bodyLimit: uploadBytes,
      schema: {
        ...common,
        operationId: 'updateNetwork',
        summary: 'Update capacities, limits and flow-based parameters',
        body: NetworkUpdate,
      },
    },
    async (request, reply) => update(request, reply, { bytes: uploadOf(request), format: 'json' }),
  );

  app.post(
    '/v1/sessions/:id/capacities',
    {
      config,
      bodyLimit: Math.min(xmlBytes, uploadBytes),
      schema: {
        ...common,
        operationId: 'uploadCapacities',
        summary: 'Update the capacities of lines from an ENTSO-E document',
        consumes: ['application/xml'],
        body: Type.String({
          description: 'A Publication_MarketDocument or a CapacityDocument of type A61, A31 or A93',
        }),
      },
    },
    async (request, reply) =>
      update(request, reply, { bytes: uploadOf(request, ['application/xml', 'text/xml']), format: 'xml' }),
  );

  app.get(
    '/v1/sessions/:id/network',
    {
      config: { roles: ['operator', 'nemo', 'tso'] },
      schema: {
        tags,
        operationId: 'getNetwork',
        ...CACHED,
        summary: 'The zones and the network as they stand',
        params: SessionParams,
        response: answers(200, 'The session without its orders', NetworkView),
      },
    },
    async ({ params, party }, reply) => {
      const { blob, version } = await readInTurn(service, party, async () => {
        const record = await requireSession(service, params.id);
        return { blob: await readBlob(service, record, record.input.network), version: networkVersionOf(record) };
      });
      return sendBlob(reply, blob, 'changing', version);
    },
  );

  app.get(
    '/v1/sessions/:id/network/receipts',
    {
      config: { roles: ['operator', 'tso'] },
      schema: {
        tags,
        operationId: 'listNetworkReceipts',
        summary: 'The receipts of the network updates',
        params: SessionParams,
        response: answers(200, 'Oldest first', ReceiptList),
      },
    },
    async ({ params }) => ({ receipts: (await requireSession(service, params.id)).input.networkReceipts }),
  );
}
