// What the contracts need to know of a product.
import type { TSchema } from 'typebox';
import type { OrderChecks } from '../checks/orders.js';
import type { Mtu, Offer } from '../terms.js';

export interface Product {
  /** Its name in reports. */
  kind: string;
  /** What a message calls one order. */
  noun: string;
  /** The schemas of one order: in a session, in a result, and among the final decisions if it needs one. */
  input: TSchema;
  result: TSchema;
  decision?: TSchema;
  /** The fields of its result that a replay compares as volumes. */
  volumes?: readonly string[];
  /** The kinds of limit that market rules may put on its orders, among the final decisions. */
  restrictions?: readonly string[];
  /** How many orders a service admits, unless its operator says otherwise. */
  most: { perBook: number; perSession: number };
  /**
   * Set on a product that release 0.1 did not have. Where its list is empty, the input hash, the result and the final
   * decisions leave it out.
   */
  optional?: true;
  /** `orders` are the drafts of one book's list, which `pointer` names. */
  check(orders: unknown[], pointer: string, checks: OrderChecks): void;
  /** From valid orders, sorted by id, to their canonical form. */
  read(orders: unknown[], setting: Setting): Offer[];
  /** The periods, in its own MTU, in which a canonical order offers any volume. */
  periods(order: Offer): number[];
  /** Its result when its book is decoupled. */
  rejected(order: Offer, setting: Setting): { id: string };
}

/** The day, and the MTU of the book's zone. */
export interface Setting {
  dayMinutes: number;
  mtu: Mtu;
}
