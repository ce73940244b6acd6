// Schedules uploads. Small ones have threads of their own, so that they never wait for a large one; and in each lane a
// party has one upload worked on at a time, so that its others queue behind that and not in front of a rival's.
import { Pool } from '../threads/pool.js';
import { INFLATES_WITHIN, isGzip, isZip } from './body.js';

/** After decompression. Europe's largest book is below it. */
const SMALL_BYTES = 1024 * 1024;

export interface Load {
  /** As `partyOf` names it. */
  party: string;
  body?: Uint8Array;
  /** Of the stored documents that the work unpacks. */
  storedBytes?: number;
}

export class Lanes {
  readonly #small = new Pool();
  readonly #large = new Pool('answerAndCollect');

  /** The work should include its commit, so that a party has no queue at the session's record either. */
  async take<T>(load: Load, work: (threads: Pool) => Promise<T>): Promise<T> {
    const threads = (await this.#isSmall(load)) ? this.#small : this.#large;
    return threads.inTurn(load.party, () => work(threads));
  }

  async #isSmall({ party, body = new Uint8Array(), storedBytes = 0 }: Load): Promise<boolean> {
    if (Math.max(body.length, storedBytes) > SMALL_BYTES || isZip(body)) return false;
    // The size in a gzip file's trailer is its sender's word.
    return !isGzip(body) || this.#small.inTurn(party, () => this.#small.run(INFLATES_WITHIN, body, SMALL_BYTES));
  }

  async close(): Promise<void> {
    await Promise.all([this.#small.close(), this.#large.close()]);
  }
}
