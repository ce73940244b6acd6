import { ORDER_LISTS, PRODUCTS } from '../../market/products/products.js';
import { closed, OrderBookInput } from '../../market/session.js';
import Type from '../../market/type.js';
import { actsFor, requireActsFor } from '../../service/access/access.js';
import { putBook, requireBook, withdrawBook } from '../../service/gate/uploads.js';
import { BookUpload } from '../../service/intake/requests.js';
import type { Service } from '../../service/service.js';
import { readBlob, readInTurn } from '../../service/session/documents.js';
import { requireSession } from '../../service/session/sessions.js';
import { arrivalOf, ConditionHeaders, receiptWithTag } from '../arrival.js';
import type { App } from '../context.js';
import { uploadOf } from '../input.js';
import { CACHED } from '../operations.js';
import { answers, IdempotencyHeaders, ReceiptView, SessionParams } from '../schemas.js';
import { sendBlob } from '../send.js';
import { TABLE_TYPES, TableQuery, tableReading, tellIgnored } from '../tables.js';

const BOOK = '/v1/sessions/:id/order-books/:nemo/:zone';
const roles = ['operator', 'nemo'] as const;
const tags = ['order books'];
const params = Type.Object({ ...SessionParams.properties, nemo: Type.String(), zone: Type.String() });

export const BookList = closed({
  orderBooks: Type.Array(
    closed({
      nemo: Type.String(),
      zone: Type.String(),
      orders: closed(
        Object.fromEntries(
          ORDER_LISTS.map((list) => [list, PRODUCTS[list].optional ? Type.Optional(Type.Integer()) : Type.Integer()]),
        ),
      ),
      receipt: ReceiptView,
    }),
  ),
});

export function bookRoutes(app: App, service: Service): void {
  app.put(
    BOOK,
    {
      config: { roles, upload: true },
      bodyLimit: service.config.limits.uploadBytes,
      schema: {
        tags,
        operationId: 'putOrderBook',
        answerHeaders: ['ETag', 'Dayahead-Ignored'],
        refusals: ['gate-closed'],
        summary: "Put or replace a hub's order book",
        description: 'The body may also be an orders table, as CSV (`text/csv`) or xlsx.',
        params,
        querystring: TableQuery,
        headers: Type.Object({ ...IdempotencyHeaders.properties, ...ConditionHeaders.properties }),
        body: BookUpload,
        response: answers(200, 'The book is valid, stored durably, and in the auction; `ETag` names it', ReceiptView),
      },
    },
    async (request, reply) => {
      const { id, nemo, zone } = request.params;
      requireActsFor(request.caller, nemo);
      const idempotencyKey = request.headers['idempotency-key'];
      const bytes = uploadOf(request, ['application/json', ...TABLE_TYPES]);
      const upload = { hub: { nemo, zone }, bytes, idempotencyKey, table: tableReading(request, request.query) };
      const stored = await putBook(service, id, upload, arrivalOf(request));
      tellIgnored(reply, stored.ignored);
      return receiptWithTag(reply, stored);
    },
  );

  app.delete(
    BOOK,
    {
      config: { roles },
      schema: {
        tags,
        operationId: 'withdrawOrderBook',
        refusals: ['gate-closed'],
        summary: "Withdraw a hub's order book",
        params,
        headers: ConditionHeaders,
        response: answers(200, 'Withdrawn', ReceiptView),
      },
    },
    async (request) => {
      const { id, nemo, zone } = request.params;
      requireActsFor(request.caller, nemo);
      return withdrawBook(service, id, { nemo, zone }, arrivalOf(request));
    },
  );

  app.get(
    BOOK,
    {
      config: { roles },
      schema: {
        tags,
        operationId: 'getOrderBook',
        ...CACHED,
        summary: "A hub's order book as it stands",
        params,
        response: answers(200, 'The book', OrderBookInput),
      },
    },
    async ({ params: { id, nemo, zone }, caller, party }, reply) => {
      requireActsFor(caller, nemo);
      const { blob } = await readInTurn(service, party, async () => {
        const record = await requireSession(service, id);
        return { blob: await readBlob(service, record, requireBook(record, { nemo, zone }).blob) };
      });
      return sendBlob(reply, blob, 'changing');
    },
  );

  app.get(
    '/v1/sessions/:id/order-books',
    {
      config: { roles },
      schema: {
        tags,
        operationId: 'listOrderBooks',
        summary: 'The books in the session, with their receipts; for a NEMO, its own',
        params: SessionParams,
        response: answers(200, 'In the order of their receipts', BookList),
      },
    },
    async ({ params: { id }, caller }) => {
      const own = (await requireSession(service, id)).input.books.filter(({ nemo }) => actsFor(caller, nemo));
      return { orderBooks: own.map(({ nemo, zone, orders, receipt }) => ({ nemo, zone, orders, receipt })) };
    },
  );
}
