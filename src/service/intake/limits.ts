// The configurable limits that only a valid session can be held to: on families of blocks, and on time.

import type { Problem } from '../../market/errors.js';
import { quote } from '../../market/pointer.js';
import { ORDER_LISTS, PRODUCTS } from '../../market/products/products.js';
import type { BlockInput, OptionsInput, OrderBookInput } from '../../market/session.js';
import { allowed, type Limits } from '../config.js';
import type { OrderCounts } from '../session/record.js';

export function countOrders(book: OrderBookInput): OrderCounts {
  const counted = ORDER_LISTS.filter((list) => !PRODUCTS[list].optional || book[list]?.length);
  return Object.fromEntries(counted.map((list) => [list, book[list]?.length ?? 0]));
}

/** The first block with more than `maxDepth` generations down to it. The links must be valid, and so without a cycle. */
function tooDeepBlock(blocks: BlockInput[], maxDepth: number): BlockInput | undefined {
  const children = new Map(blocks.map(({ id }): [string, BlockInput[]] => [id, []]));
  for (const block of blocks) for (const parent of block.parents ?? []) children.get(parent)?.push(block);
  let generation = blocks.filter(({ parents }) => !parents?.length);
  for (let depth = 0; depth < maxDepth && generation.length > 0; depth++) {
    generation = [...new Set(generation.flatMap(({ id }) => children.get(id) ?? []))];
  }
  return generation[0];
}

export function familyProblems({ blocks = [] }: OrderBookInput, pointer: string, limits: Limits): Problem[] {
  const block = tooDeepBlock(blocks, limits.familyDepth);
  if (!block) return [];
  const detail = `block ${quote(block.id)} makes its family too many generations deep; ${allowed(limits, 'familyDepth')}`;
  return [{ pointer: `${pointer}/blocks/${blocks.indexOf(block)}/parents`, detail }];
}

export function timeProblems(options: OptionsInput, limits: Limits): Problem[] {
  return (['timeLimitSeconds', 'extensionSeconds'] as const)
    .filter((name) => (options[name] ?? 0) > limits.timeLimitSeconds)
    .map((name) => ({
      pointer: `/options/${name}`,
      detail: `${options[name]} seconds is too long; ${allowed(limits, 'timeLimitSeconds')}`,
    }));
}
