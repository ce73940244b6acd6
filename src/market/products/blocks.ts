// Blocks, with their links, loops and exclusive groups.

import type { Static } from 'typebox';
import { type Draft, located } from '../checks/draft.js';
import { checkLinks } from '../checks/links.js';
import type { OrderChecks } from '../checks/orders.js';
import { closed, Id, Ids, named, OrderStatus, orderRef, Period, Price, Quantity, timedOrder } from '../fields.js';
import { ascendingSet, type IndexOf, indexer, plain } from '../normalise/canonical.js';
import type { Mtu, Order } from '../terms.js';
import { checkModified, modified, toInstant } from '../timestamp.js';
import Type from '../type.js';
import type { Product, Setting } from './product.js';

export const BlockInput = closed({
  ...timedOrder,
  price: Price,
  firstPeriod: Period,
  quantities: Type.Array(Quantity, { minItems: 1 }),
  minRatio: Type.Optional(Type.Number({ minimum: 0, maximum: 1 })),
  parents: Type.Optional(Ids),
  loop: Type.Optional(Id),
  exclusiveGroup: Type.Optional(Id),
  ...modified,
});
export type BlockInput = Static<typeof BlockInput>;

export interface Block extends Order {
  price: number;
  firstPeriod: number;
  quantitiesMw: number[];
  minRatio: number;
  /** Ascending indices into the book's blocks. Links, loops and groups never leave a book. */
  parents: number[];
  loop: string | undefined;
  exclusiveGroup: string | undefined;
}

const BlockResult = closed({
  ...named,
  ratio: Type.Number(),
  status: OrderStatus,
  reason: Type.Optional(
    Type.Enum(['parent', 'exclusive-group'], {
      description: 'On a paradoxically rejected block that the market did not pass over',
    }),
  ),
});

export const blocks = {
  kind: 'block',
  noun: 'block',
  input: BlockInput,
  result: BlockResult,
  decision: closed({ ...orderRef, provisionalRatio: Type.Number({ description: 'Before the tie rules' }) }),
  most: { perBook: 25_000, perSession: 100_000 },
  check(orders: Draft<BlockInput[]>, pointer: string, checks: OrderChecks): void {
    for (const [order, at] of located(orders, pointer)) {
      checkBlock(order, at, checks);
      checkModified(order, at, checks.findings);
    }
    checkLinks(orders, pointer, checks.findings);
  },
  read(orders: BlockInput[], { mtu }: Setting): Block[] {
    const blockIndex = indexer(orders);
    return orders.map((block) => toBlock(block, mtu, blockIndex));
  },
  periods: ({ firstPeriod, quantitiesMw }: Block): number[] =>
    quantitiesMw.flatMap((mw, k) => (mw > 0 ? [firstPeriod + k] : [])),
  rejected: ({ id }: Block): Static<typeof BlockResult> => ({ id, ratio: 0, status: 'rejected' }),
} as const satisfies Product;

function checkBlock(
  { price, firstPeriod, quantities, mtuMinutes }: Draft<BlockInput>,
  at: string,
  checks: OrderChecks,
): void {
  const mtu = checks.checkMtu(mtuMinutes, at);
  checks.checkPrice(price, `${at}/price`);
  if (checks.scope.checkPeriod(firstPeriod, mtu, `${at}/firstPeriod`) && firstPeriod && quantities) {
    checks.scope.checkPeriod(firstPeriod + quantities.length - 1, mtu, `${at}/quantities`);
  }
  if (quantities?.every((mw) => mw === 0)) {
    checks.findings.add(`${at}/quantities`, 'every quantity is 0; expected at least one above 0');
  }
}

function toBlock(block: BlockInput, zoneMtu: Mtu, blockIndex: IndexOf): Block {
  const { id, side, participant, mtuMinutes: mtu = zoneMtu, parents = [] } = block;
  return {
    id,
    side,
    participant,
    mtu,
    price: plain(block.price),
    firstPeriod: block.firstPeriod - 1,
    quantitiesMw: block.quantities.map(plain),
    minRatio: plain(block.minRatio ?? 1),
    parents: ascendingSet(parents.map(blockIndex)),
    loop: block.loop,
    exclusiveGroup: block.exclusiveGroup,
    modifiedAt: toInstant(block.modifiedAt),
  };
}
