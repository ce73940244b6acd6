// The part that all uploads share: when and from whom one came, its conditions, and the ETag of what it made.
import type { FastifyReply, FastifyRequest } from 'fastify';
import Type from '../market/type.js';
import type { Arrival, Stored } from '../service/gate/arrival.js';
import type { Receipt } from '../service/session/record.js';

export const ConditionHeaders = Type.Object({
  'if-match': Type.Optional(Type.String({ description: 'Only if this is the ETag of what stands; otherwise 412' })),
  'if-none-match': Type.Optional(Type.String({ description: '`*`: only if nothing stands yet; otherwise 412' })),
});

/** Call it first in the handler, which starts when the body is complete. */
export function arrivalOf({ caller, party, headers, server }: FastifyRequest): Arrival {
  const callers = [...server.parties().values()];
  return {
    atMs: Date.now(),
    caller,
    party,
    callers,
    ifMatch: headers['if-match'],
    ifNoneMatch: headers['if-none-match'],
  };
}

export function receiptWithTag(reply: FastifyReply, { receipt, version }: Stored): Receipt {
  reply.header('etag', `"${version}"`);
  return receipt;
}
