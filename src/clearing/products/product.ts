// What the clearing needs to know of a product. The search sees only the columns, rows and units that it adds.

import type { Choices, Restriction } from '../../market/decisions.js';
import type { Book, Mtu } from '../../market/market.js';
import type { BookResult, Result } from '../../market/result.js';
import type { Term } from '../../solver/lexicographic.js';
import type { Bound, Box, Program } from '../../solver/program.js';
import type { UnitChoices } from '../decisions/units.js';
import type { AuctionModel, Draft, Selection } from '../model/model.js';
import type { Pricing, SoftRow } from '../pricing/no-loss.js';
import type { HubLedger } from '../publish/ledger.js';
import type { PublishedPrices, Withholding } from './withholding.js';

export interface ClearedProduct {
  /** Adds its columns and units. Its rows, and any decision that is no unit, go through `draft.later`. */
  add(draft: Draft): void;
  /** Reports all the MW that a book's orders could trade. */
  offers(book: Book, report: (mtu: Mtu, period: number, mw: number) => void): void;
  /** Rows over the prices that should hold where they can. Those of a later product come first. */
  priceWishes?(model: AuctionModel, program: Program, pricing: Pricing): SoftRow[];
  withholding?(model: AuctionModel): Withholding;
  /** Keeps a move among tied volumes from costing its orders money, and gives its rules that rank before most volume. */
  volumeTies?(model: AuctionModel, tied: TiedVolumes): Record<string, Term[][]>;
  /** Names the columns that a market rule may bound, for the audit trail. */
  quantities?(model: AuctionModel, name: NameQuantity): void;
  /** Its list in a book's result. What each order trades is booked in the ledger. */
  publish(ledger: HubLedger): Partial<BookResult>;
  /** Its list among the final decisions. */
  record?(model: AuctionModel, selection: Selection, values: Float64Array): Partial<Choices>;
  /** The inverse of `record`: makes its choices, and returns the bounds that hold the provisional volumes. */
  replay?(model: AuctionModel, recorded: Choices, choices: UnitChoices): Bound[];
  /** Sets its columns from the results of release 0.1, whose audit trail has no decisions. */
  readPublished?(model: AuctionModel, result: Result, values: Float64Array): void;
}

/** The optimal solutions among which the tie rules for volumes choose. */
export interface TiedVolumes extends PublishedPrices {
  /** A copy of the welfare program, and bounds on its own columns. Both may be added to. */
  program: Program;
  face: Box;
  /** One of the solutions, and the value in it of each column that is added. */
  values: Float64Array;
  start: Map<number, number>;
}

/** `mw` is the quantity for each unit of the column, 1 by default. */
export type NameQuantity = (
  kind: Restriction['kind'],
  of: string[],
  period: number,
  column: number | undefined,
  mw?: number,
) => void;
