// The configurable limits on orders and time. A message names the setting, so that an operator can raise it.
import type { Problem } from '../../market/errors.js';
import { isRecord, quote } from '../../market/pointer.js';
import type { BlockInput, OptionsInput, OrderBookInput } from '../../market/session.js';
import { LIMITS, type Limits } from '../config.js';
import { type OrderCounts, PRODUCTS } from '../session/record.js';

export function allowed(limits: Limits, name: keyof Limits): string {
  return `at most ${limits[name]} are allowed (${LIMITS[name].variable})`;
}

/** Takes a book that has not been validated, so that an oversized one is refused before that work. */
export function countOrders(book: unknown): OrderCounts {
  const count = (list: unknown): number => (Array.isArray(list) ? list.length : 0);
  return Object.fromEntries(PRODUCTS.map((name) => [name, isRecord(book) ? count(book[name]) : 0])) as OrderCounts;
}

export function bookSizeProblems(orders: OrderCounts, pointer: string, limits: Limits): Problem[] {
  return PRODUCTS.filter((product) => orders[product] > limits[`${product}PerBook`]).map((product) => ({
    pointer: `${pointer}/${product}`,
    detail: `the book has ${orders[product]} ${product}; ${allowed(limits, `${product}PerBook`)}`,
  }));
}

/** The totals are not quoted: they would tell a NEMO how many orders its rivals have. */
export function sessionSizeProblems(books: OrderCounts[], pointer: string, limits: Limits): Problem[] {
  const details = PRODUCTS.filter(
    (product) => books.reduce((sum, orders) => sum + orders[product], 0) > limits[`${product}PerSession`],
  ).map((product) => `too many ${product} in the session; ${allowed(limits, `${product}PerSession`)}`);
  if (books.length > limits.booksPerSession) {
    details.push(`too many order books in the session; ${allowed(limits, 'booksPerSession')}`);
  }
  return details.map((detail) => ({ pointer, detail }));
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
