// Bounds what each party has waiting in memory. Beyond its bytes a party's bodies are left unread in their sockets, which
// slows that party alone; and only bytes that have come count, so a slow sender holds no room that it does not use.
import { Transform } from 'node:stream';
import type { FastifyRequest } from 'fastify';
import { allowed, type Limits } from '../service/config.js';
import { ServiceError } from '../service/errors.js';
import type { App } from './context.js';

interface Body {
  bytes: number;
  /** Set while it is left unread. */
  resume?: () => void;
}

/** One party's requests, from their headers to their answers. */
class Backlog {
  readonly bodies = new Set<Body>();
  #bytes = 0;
  /** One body may go on beyond the limit, or all could be left half read. */
  #overdrawn: Body | undefined;
  readonly #paced: (() => void)[] = [];

  constructor(private readonly maxBytes: number) {}

  add(body: Body, bytes: number): void {
    if (!this.bodies.has(body)) return;
    body.bytes += bytes;
    this.#bytes += bytes;
  }

  whenThereIsRoom(body: Body, resume: () => void): void {
    body.resume = undefined;
    if (this.#bytes > this.maxBytes && this.bodies.has(body)) {
      this.#overdrawn ??= body;
      if (this.#overdrawn !== body) body.resume = resume;
    }
    if (!body.resume && this.#paced.push(resume) === 1) setImmediate(() => this.#pace());
  }

  /** One chunk in each round of the event loop, where Node would read megabytes: a rival's commit takes many rounds. */
  #pace(): void {
    const resume = this.#paced.shift();
    if (this.#paced.length > 0) setImmediate(() => this.#pace());
    resume?.();
  }

  release(body: Body): void {
    this.bodies.delete(body);
    this.#bytes -= body.bytes;
    if (this.#overdrawn === body) this.#overdrawn = undefined;
    for (const other of this.bodies) if (other.resume) this.whenThereIsRoom(other, other.resume);
  }
}

function metered({ raw, headers }: FastifyRequest, backlog: Backlog, body: Body): Transform {
  const declaredBytes = Number(headers['content-length']);
  const meter = new Transform({
    transform(chunk: Buffer, _encoding, next): void {
      backlog.add(body, chunk.length);
      this.push(chunk);
      if (body.bytes === declaredBytes) next();
      else backlog.whenThereIsRoom(body, next);
    },
  });
  // Whoever reads the meter hears of the error, but a request that was refused has no reader.
  meter.on('error', () => undefined);
  const cutShort = (): void => {
    if (!raw.readableEnded) meter.destroy(new Error('The connection closed before the body was complete.'));
  };
  if (raw.destroyed) process.nextTick(cutShort);
  return raw.once('close', cutShort).pipe(meter);
}

export function addBodyMetering(app: App, limits: Limits): void {
  const backlogs = new Map<string, Backlog>();
  const releases = new WeakMap<FastifyRequest, () => void>();

  app.addHook('preParsing', async (request, _reply, payload) => {
    const { method, party, raw } = request;
    if (method === 'GET' || method === 'HEAD' || !party) return payload;
    const backlog = backlogs.get(party) ?? new Backlog(limits.waitingBytes);
    backlogs.set(party, backlog);
    if (backlog.bodies.size >= limits.waitingUploads) {
      throw new ServiceError(
        'rate-limited',
        `Too many of your writes are waiting; ${allowed(limits, 'waitingUploads')}.`,
      );
    }
    const body: Body = { bytes: 0 };
    backlog.bodies.add(body);
    releases.set(request, () => {
      backlog.release(body);
      // The rest of a refused body is read and dropped, so that its sender gets to see the answer.
      raw.unpipe().resume();
    });
    return metered(request, backlog, body);
  });

  // Not when the connection closes: the body of a client that has gone still waits for its turn.
  app.addHook('onSend', async (request) => {
    releases.get(request)?.();
    releases.delete(request);
  });
}
