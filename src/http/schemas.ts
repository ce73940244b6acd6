// The pieces that route schemas share.
import type { TSchema } from 'typebox';
import { closed } from '../market/session.js';
import Type from '../market/type.js';

export const SessionParams = Type.Object({ id: Type.String({ description: "The session's id" }) });

export const Day = Type.String({ pattern: '^\\d{4}-\\d\\d-\\d\\d$', description: 'YYYY-MM-DD' });

export const IdempotencyHeaders = Type.Object({
  'idempotency-key': Type.Optional(
    Type.String({ minLength: 1, maxLength: 255, description: 'Repeat it with the same request to retry safely' }),
  ),
});

export const ReceiptView = closed({
  sessionId: Type.String(),
  kind: Type.Enum(['order-book', 'withdrawal', 'network']),
  nemo: Type.Optional(Type.String()),
  zone: Type.Optional(Type.String()),
  tso: Type.Optional(Type.String()),
  sha256: Type.String({ description: 'Of the uploaded bytes, after decompression' }),
  sequence: Type.Integer({ description: 'Orders the uploads to one session' }),
  receivedAt: Type.String(),
  warnings: Type.Optional(
    Type.Array(closed({ code: Type.Enum(['replaced']), tso: Type.Optional(Type.String()), detail: Type.String() })),
  ),
});

/** A route's `response`. The description adds the errors, each under its status, by which a client can tell them. */
export function answers(status: number, description: string, schema: TSchema, mediaType = 'application/json'): object {
  return {
    [status]: { description, content: { [mediaType]: { schema } } },
  };
}
