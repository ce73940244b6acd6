// What the clearing needs to know of a product. The search sees only the columns, rows and units that it adds.
import type { Choices } from '../../market/decisions.js';
import type { Book, Mtu } from '../../market/market.js';
import type { BookResult, Result } from '../../market/result.js';
import type { Bound } from '../../solver/program.js';
import type { UnitChoices } from '../decisions/units.js';
import type { AuctionModel, Draft, Selection } from '../model/model.js';
import type { HubLedger } from '../publish/ledger.js';

export interface ClearedProduct {
  /** Adds its columns and units. Its rows, and any decision that is no unit, go through `draft.later`. */
  add(draft: Draft): void;
  /** Reports all the MW that a book's orders could trade. */
  offers(book: Book, report: (mtu: Mtu, period: number, mw: number) => void): void;
  /** Its list in a book's result. What each order trades is booked in the ledger. */
  publish(ledger: HubLedger): Partial<BookResult>;
  /** Its list among the final decisions. */
  record?(model: AuctionModel, selection: Selection, values: Float64Array): Partial<Choices>;
  /** The inverse of `record`: makes its choices, and returns the bounds that hold the provisional volumes. */
  replay?(model: AuctionModel, recorded: Choices, choices: UnitChoices): Bound[];
  /** Sets its columns from the results of release 0.1, whose audit trail has no decisions. */
  readPublished?(model: AuctionModel, result: Result, values: Float64Array): void;
}
