// What all methods of a search share: the incumbent, which is its best valid candidate, and the least upper bound that has been proven.
import type { Journal } from '../journal.js';
import { gapNoiseEur } from '../publish/publish.js';
import type { Candidate } from '../settle/settle.js';

export interface Observer extends Journal {
  phase(name: string): void;
  /** Called while the search waits for its next step. It may throw to end the search at that step. */
  poll(): void;
  /** False refuses the candidate. */
  accept(candidate: Candidate): boolean;
  bound(boundEur: number): void;
}

export class SearchState {
  incumbent: Candidate | undefined;
  private provenEur = Infinity;

  constructor(
    readonly observer: Observer,
    readonly gapEur: number,
  ) {}

  get welfareEur(): number {
    return this.incumbent?.welfareEur ?? -Infinity;
  }

  get boundEur(): number {
    return Math.max(this.provenEur, this.welfareEur);
  }

  /** A gain that the search need not look for. */
  get negligibleEur(): number {
    return this.incumbent ? Math.max(this.gapEur / 2, gapNoiseEur(this.welfareEur) / 4) : 0;
  }

  get closed(): boolean {
    return (
      this.incumbent !== undefined && this.boundEur - this.welfareEur <= this.gapEur + gapNoiseEur(this.welfareEur) / 2
    );
  }

  /** Whether this much welfare would be a gain that is worth having. */
  gains(welfareEur: number): boolean {
    return welfareEur > this.welfareEur + (this.incumbent ? gapNoiseEur(welfareEur) : 0);
  }

  /** Returns false only when the candidate was better and was refused. */
  offer(candidate: Candidate, source: string): boolean {
    if (!this.gains(candidate.welfareEur)) return true;
    if (!this.observer.accept(candidate)) return false;
    this.incumbent = candidate;
    this.observer.record({ kind: 'incumbent', detail: `Found by ${source}`, welfare: cents(candidate.welfareEur) });
    return true;
  }

  /** No valid solution that beats the best one has more welfare than this. */
  prove(boundEur: number, source?: string): void {
    if (boundEur < this.provenEur) {
      this.provenEur = boundEur;
      this.observer.bound(this.boundEur);
    }
    if (source && Number.isFinite(this.boundEur)) {
      this.observer.record({ kind: 'bound', detail: source, upperBound: cents(this.boundEur) });
    }
  }
}

export function cents(eur: number): number {
  return Math.round(eur * 100) / 100 + 0;
}
