// Clients that trade whole days, write down all that they are told, and later hold the service to it.
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { eventually } from '../../../test/support/http-client.js';
import { bulkyBook } from '../../../test/support/trading-day.js';

const PATIENCE_MS = 600_000;
const PAUSE_MS = 100;
const DRAFTS = 1;
/** Every so many drafts of one book, one is large enough to be stored in pieces. */
const BULKY_EVERY = 50;

const hubOf = ({ nemo, zone }) => [nemo, zone].map(encodeURIComponent).join('/');
const byHub = (a, b) => hubOf(a).localeCompare(hubOf(b));

export class Traders {
  /** Changes that were acknowledged. */
  acknowledged = 0;
  days = [];
  #apis;
  #random;

  constructor(apis, random) {
    this.#apis = apis;
    this.#random = random;
  }

  /** Asks as a careful client would: again, through either API, after a lost connection or a 503. */
  async ask(request, accepts = () => true, allowed = []) {
    let answer;
    const attempt = async () => {
      await sleep(PAUSE_MS);
      answer = await request(this.#random.pick(this.#apis).api).catch(() => undefined);
      if (!answer || answer.status === 503) return undefined;
      if (answer.status >= 400 && !allowed.includes(answer.status)) throw new Error(`${request} was refused`);
      return accepts(answer) && answer;
    };
    return eventually(attempt, String(request), PATIENCE_MS).catch((cause) => {
      throw new Error(`The last answer was ${answer?.status} ${answer?.text}`, { cause });
    });
  }

  /** Three days in four are opened, and get their books one by one: drafts of each, for as long as `goesOn` says. */
  async trade(session, goesOn = (drafts) => drafts < DRAFTS) {
    const day = { session };
    const number = this.days.push(day);
    const open = number % 4 !== 0;
    const body = open ? { ...session, orderBooks: [] } : session;
    const headers = { 'idempotency-key': `soak-${number}` };
    const { json } = await this.#change((api) => api.post(`/v1/sessions?open=${open}`, body, headers));
    day.at = `/v1/sessions/${json.id}`;
    if (open) {
      day.receipts = await this.#sendBooks(day, goesOn);
      await this.#change((api) => api.post(`${day.at}/close`));
    }
    const finished = await this.ask(
      (api) => api.get(day.at),
      ({ json }) => json.finishedAt,
    );
    day.status = finished.json;
  }

  /** What no longer stands as it was told, or differs from what the command line gave. */
  async faultsOf({ at, status, receipts }, command) {
    const get = (part) => this.ask((api) => api.get(at + part));
    const books = receipts && (await get('/order-books')).json.orderBooks.map(({ receipt }) => receipt);
    const holds = {
      'its status has changed': isDeepStrictEqual((await get('')).json, status),
      'its books are not those of the receipts': isDeepStrictEqual(books?.sort(byHub), receipts?.sort(byHub)),
      "its result is not the command line's": status.failure
        ? command.status === 1 && command.stderr.includes(`${status.failure.code}:`)
        : (await get('/result')).text === command.stdout,
    };
    return Object.keys(holds).flatMap((fault) => (holds[fault] ? [] : `${at}: ${fault}`));
  }

  async #change(request, allowed) {
    const answer = await this.ask(request, undefined, allowed);
    this.acknowledged++;
    return answer;
  }

  /** A process that is still on the old primary may show an earlier book, or none, for a moment. */
  async #readBack(at, book) {
    const text = JSON.stringify(book);
    await this.ask(
      (api) => api.get(`${at}/order-books/${hubOf(book)}`),
      (answer) => answer.text === text,
      [404],
    );
  }

  async #sendBooks({ at, session }, goesOn) {
    let sequence = 1;
    const put = async (book, key) => {
      const headers = { 'idempotency-key': key };
      const { json } = await this.#change((api) => api.put(`${at}/order-books/${hubOf(book)}`, book, headers));
      // A lost draft shows only in this: its number is given out again.
      if (json.sequence <= sequence) throw new Error(`${at} lost the upload with sequence ${sequence}`);
      sequence = json.sequence;
      return json;
    };
    const receipts = [];
    for (const book of session.orderBooks) {
      const { nemo, zone, schedulingArea } = book;
      for (let drafts = 0; goesOn(drafts); drafts++) {
        const isBulky = (drafts + 1) % BULKY_EVERY === 0;
        const draft = isBulky ? bulkyBook(nemo, zone) : { nemo, zone, schedulingArea };
        await put(draft, `draft-${drafts}`);
        if (isBulky) await this.#readBack(at, draft);
      }
      receipts.push(await put(book, 'final'));
    }
    const { zone, schedulingArea } = session.orderBooks[0] ?? { zone: session.zones[0].id };
    const withdrawn = { nemo: 'WITHDRAWN', zone, schedulingArea };
    await put(withdrawn, 'final');
    // The retry of a withdrawal that went through finds no book.
    await this.#change((api) => api.delete(`${at}/order-books/${hubOf(withdrawn)}`), [404]);
    return receipts;
  }
}
