// The order books of the session that is being put together.
import type { CurveInput, OrderBookInput, Session } from '../../market/session.js';
import { Ids } from './ids.js';
import { entryOf } from './records.js';

type Lists = Required<Pick<OrderBookInput, 'curves' | 'blocks' | 'flexibleOrders' | 'complexOrders'>>;

export class Book {
  private knownIds: Ids | undefined;
  private readonly checkedCurves: CurveInput[] = [];

  constructor(private readonly input: OrderBookInput) {}

  get zone(): string {
    return this.input.zone;
  }

  get isEmpty(): boolean {
    return this.lists().every((orders) => orders.length === 0);
  }

  /** Gathered on first use: a million orders that bring their own ids never need it. */
  get ids(): Ids {
    if (!this.knownIds) {
      this.knownIds = new Ids();
      for (const orders of this.lists()) for (const { id } of orders) this.knownIds.add(id);
    }
    return this.knownIds;
  }

  add<L extends keyof Lists>(list: L, order: Lists[L][number]): void {
    this.input[list] ??= [];
    (this.input[list] as Lists[L][number][]).push(order);
    this.knownIds?.add(order.id);
  }

  /** For a curve whose every row has been checked. It joins the book after the session's validation, to spare that. */
  addChecked(curve: CurveInput): void {
    this.checkedCurves.push(curve);
    this.knownIds?.add(curve.id);
  }

  finish(): void {
    if (this.checkedCurves.length > 0) this.input.curves = (this.input.curves ?? []).concat(this.checkedCurves);
  }

  private lists(): { id: string }[][] {
    return [this.checkedCurves, ...Object.values(this.input).filter((value) => Array.isArray(value))];
  }
}

export class Books {
  private readonly byZone: Map<string, Map<string, Book>> = new Map();

  /** By zone, those that the session came with. */
  private readonly given: Map<string, OrderBookInput[]> = new Map();

  /** The only hub that may have a book. */
  only: { zone: string; nemo: string } | undefined;

  constructor(private readonly session: Session) {
    for (const input of session.orderBooks ?? []) entryOf(this.given, input.zone, () => []).push(input);
  }

  restrictTo(zone: string, nemo: string): void {
    this.of(zone, nemo);
    this.only = { zone, nemo };
  }

  of(zone: string, nemo: string): Book {
    const books = entryOf(this.byZone, zone, () => new Map());
    return books.get(nemo) ?? entryOf(books, nemo, () => new Book(this.inputOf(zone, nemo)));
  }

  hasAny(zone: string): boolean {
    return this.session.orderBooks?.some((book) => book.zone === zone) ?? false;
  }

  finish(): void {
    for (const books of this.byZone.values()) for (const book of books.values()) book.finish();
  }

  private inputOf(zone: string, nemo: string): OrderBookInput {
    this.session.orderBooks ??= [];
    const books = this.session.orderBooks;
    return this.given.get(zone)?.find((book) => book.nemo === nemo) ?? books[books.push({ nemo, zone }) - 1];
  }
}
