// What the parties to one session may store in it, each and together.

import type { Problem } from '../../market/errors.js';
import { ORDER_LISTS } from '../../market/products/products.js';
import { allowanceOf, type Usage, usageOf } from '../access/shares.js';
import type { LimitName, Limits } from '../config.js';
import { type SessionRecord, type StoredBook, sameHub } from '../session/record.js';
import { tooMany } from './counting.js';

export type CountedBook = Pick<StoredBook, 'nemo' | 'zone' | 'orders' | 'size'>;

/** A book that an earlier release stored has no size, and no count of a later product. */
const BOOK_QUOTAS: [LimitName, (book: CountedBook) => number | undefined][] = [
  ...ORDER_LISTS.map((product): (typeof BOOK_QUOTAS)[number] => [
    `${product}PerSession`,
    ({ orders }) => orders[product],
  ]),
  ['booksPerSession', (): number => 1],
  ['valuesPerSession', ({ size }): number | undefined => size?.values],
  ['bookBytesPerSession', ({ size }): number | undefined => size?.bytes],
];

export interface Claim {
  limit: LimitName;
  party: string;
  /** What the party would use in all. */
  wanted: number;
  usage: Usage;
  /** The operator is held to the total alone. */
  ofOperator: boolean;
}

/** No amount is quoted: it would tell a party how much its rivals have. To use no more than before is always allowed. */
export function quotaProblems({ limit, party, wanted, usage, ofOperator }: Claim, limits: Limits): Problem[] {
  const growth = wanted - (usage.get(party) ?? 0);
  const total = [...usage.values()].reduce((sum, used) => sum + used, growth);
  const fitsShare = ofOperator || wanted <= allowanceOf(party, usage, limits[limit]);
  if (growth <= 0 || (total <= limits[limit] && fitsShare)) return [];
  const shares = fitsShare ? '' : ', of which each other party keeps a share';
  return [{ pointer: '', detail: tooMany(limits, limit) + shares }];
}

/** `nemos` are those that hold a key. */
export function bookQuotaProblems(
  { input, gate }: SessionRecord,
  book: CountedBook,
  sender: { nemos: string[]; ofOperator: boolean },
  limits: Limits,
): Problem[] {
  const nemos = [...sender.nemos, ...(gate?.expectedBooks ?? []).map(({ nemo }) => nemo)];
  const own = [book, ...input.books.filter((other) => other.nemo === book.nemo && !sameHub(other, book))];
  return BOOK_QUOTAS.flatMap(([limit, amountOf]) => {
    const uses = input.books.map((stored): [string, number] => [stored.nemo, amountOf(stored) ?? 0]);
    const wanted = own.reduce((sum, one) => sum + (amountOf(one) ?? 0), 0);
    const usage = usageOf(nemos, uses);
    return quotaProblems({ limit, party: book.nemo, wanted, usage, ofOperator: sender.ofOperator }, limits);
  });
}
