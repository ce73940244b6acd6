// Runs procedures on several threads for a caller that blocks its own. The caller's thread is one of them: it works
// while it waits. Which thread ran a job, and when, never shows in the job's output.
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { type Crew, type Solver, SolverFailure } from '../solver/highs.js';
import {
  type Answer,
  type Context,
  claims,
  type Procedure,
  type Request,
  sharedCells,
  type WorkerSetup,
} from './procedure.js';

/** No caller keeps more jobs than this in flight, so further threads would only cost memory. */
export const MOST_THREADS = 8;
/** A worker takes about this long to be of use, so a run that ends sooner starts none. */
const PATIENCE_MS = 400;
const POLL_MS = 20;
const STACK_MB = 16;
const CALLER = 0;

export interface Job<Output> {
  readonly claim: Int32Array;
  /** The only thread that may run it, if there is one. */
  readonly thread: number | undefined;
  readonly request: Extract<Request, { kind: 'job' }>;
  run(context: Context): Output;
  outcome?: { output: Output } | { error: unknown };
}

export class ThreadPool implements Crew {
  private readonly threads: number;
  private readonly store = new Map<string, unknown>();
  private readonly shared = new Map<string, unknown>();
  private readonly workers: { worker: Worker; port: MessagePort }[] = [];
  private readonly signals: Int32Array;
  private readonly pending = new Map<number, Job<unknown>>();
  private readonly threadOfLane = new Map<string, number>();
  private firstJobAtMs: number | undefined;
  private submitted = 0;
  /** For the jobs that run on the caller's thread, whose checkpoints are the caller's polls. Their work is not the caller's. */
  private readonly solver: Solver;
  private poll: () => void = () => undefined;
  private interrupted = false;

  constructor(solver: Solver, threads: number) {
    this.solver = solver.apart({ checkpoint: () => this.tick(), secondRoute: () => undefined });
    this.threads = Math.min(threads, MOST_THREADS);
    this.signals = sharedCells(this.threads);
  }

  /** Starts the workers now, for a caller that knows it has enough for them to do. */
  start(): void {
    for (let thread = this.workers.length + 1; thread < this.threads; thread++) {
      const { port1: port, port2 } = new MessageChannel();
      const workerData: WorkerSetup = { port: port2, signals: this.signals, thread };
      const options = { workerData, transferList: [port2], execArgv: [], resourceLimits: { stackSizeMb: STACK_MB } };
      const worker = new Worker(new URL('./worker.js', import.meta.url), options);
      // A worker that fails to start claims nothing, and the others do its share.
      worker.on('error', () => undefined).unref();
      this.workers.push({ worker, port });
      for (const [key, value] of this.shared) port.postMessage({ kind: 'share', key, value } satisfies Request);
      for (const job of this.pending.values()) if (job.thread === undefined) port.postMessage(job.request);
    }
  }

  /** Puts `value` in every thread's store, for the jobs submitted from now on. */
  share(key: string, value: unknown): void {
    this.store.set(key, value);
    this.shared.set(key, value);
    for (const { port } of this.workers) port.postMessage({ kind: 'share', key, value } satisfies Request);
  }

  /** The jobs of one `lane` run on one thread in the order submitted, so they can build on each other's state. */
  submit<Input, Output>({ moduleUrl, run }: Procedure<Input, Output>, input: Input, lane?: string): Job<Output> {
    const [id, claim] = [this.submitted++, sharedCells(1)];
    const thread = lane === undefined ? undefined : this.threadOf(lane);
    const request: Request = { kind: 'job', id, moduleUrl, name: run.name, input, claim };
    const job: Job<Output> = { claim, thread, request, run: (context) => run(context, input) };
    this.pending.set(id, job);
    this.workers.forEach(({ port }, index) => {
      if (thread === undefined || thread === index + 1) port.postMessage(request);
    });
    this.firstJobAtMs ??= performance.now();
    return job;
  }

  /** `poll` is called every so often, also at the checkpoints of jobs that run here. It may throw to end the wait. */
  wait<Output>(job: Job<Output>, poll: () => void = (): void => undefined): Output {
    this.poll = poll;
    return this.outputOf(job, () => {
      this.tick();
      return this.runOne();
    });
  }

  /** The outputs for all inputs. The caller works from the last one back, and takes no other job meanwhile. */
  map<Input, Output>(procedure: Procedure<Input, Output>, inputs: Input[]): Output[] {
    const idle = this.workers.length > 0 && this.pending.size === 0;
    if (!idle) return inputs.map((input) => procedure.run(this.context, input));
    const jobs = inputs.slice(0, -1).map((input) => this.submit(procedure, input));
    try {
      const last = inputs.slice(-1).map((input) => procedure.run(this.context, input));
      for (const job of jobs.toReversed()) if (claims(job.claim)) this.runHere(job);
      return [...jobs.map((job) => this.outputOf(job, () => false)), ...last];
    } finally {
      this.abandon();
    }
  }

  /** Forgets every job that has not been waited for. */
  abandon(): void {
    for (const { claim } of this.pending.values()) claims(claim);
    this.pending.clear();
  }

  /** Jobs still under way are dropped. */
  close(): void {
    for (const { worker, port } of this.workers.splice(0)) {
      port.close();
      void worker.terminate();
    }
    for (const value of this.store.values()) if (isDisposable(value)) value.dispose();
    this.store.clear();
  }

  private get context(): Context {
    return { solver: this.solver, store: this.store };
  }

  /** `meanwhile` returns whether it found something to do. */
  private outputOf<Output>(job: Job<Output>, meanwhile: () => boolean): Output {
    for (;;) {
      const answers = Atomics.load(this.signals, 0);
      this.collect();
      if (job.outcome && 'output' in job.outcome) return job.outcome.output;
      if (job.outcome) throw job.outcome.error;
      if (!meanwhile()) Atomics.wait(this.signals, 0, answers, POLL_MS);
    }
  }

  private tick(): void {
    if (performance.now() - (this.firstJobAtMs ?? Infinity) > PATIENCE_MS) this.start();
    this.interrupted = true;
    this.poll();
    this.interrupted = false;
  }

  /** The least loaded thread that is ready; among equals a worker, since the caller has other duties. */
  private threadOf(lane: string): number {
    const known = this.threadOfLane.get(lane);
    if (known !== undefined) return known;
    const lanes = (thread: number): number => [...this.threadOfLane.values()].filter((own) => own === thread).length;
    let chosen = CALLER;
    for (let thread = this.workers.length; thread > CALLER; thread--) {
      if (Atomics.load(this.signals, thread) === 1 && lanes(thread) <= lanes(chosen)) chosen = thread;
    }
    this.threadOfLane.set(lane, chosen);
    return chosen;
  }

  private collect(): void {
    for (const { port } of this.workers) {
      for (let received = receiveMessageOnPort(port); received; received = receiveMessageOnPort(port)) {
        const answer: Answer = received.message;
        const job = this.pending.get(answer.id);
        this.pending.delete(answer.id);
        if (job) job.outcome = 'output' in answer ? answer : { error: revived(answer.error, answer.bySolver) };
      }
    }
  }

  /** Runs the oldest job that is free for this thread. */
  private runOne(): boolean {
    for (const job of this.pending.values()) {
      if ((job.thread ?? CALLER) !== CALLER || !claims(job.claim)) continue;
      this.runHere(job);
      return true;
    }
    return false;
  }

  /** An error is kept for whoever waits for the job. */
  private runHere(job: Job<unknown>): void {
    try {
      job.outcome = { output: job.run(this.context) };
    } catch (error) {
      job.outcome = { error };
      if (this.interrupted) throw error;
    } finally {
      this.pending.delete(job.request.id);
    }
  }
}

/** A clone has lost its class. */
function revived(error: unknown, bySolver: boolean): unknown {
  return bySolver && error instanceof Error ? new SolverFailure(error.message) : error;
}

function isDisposable(value: unknown): value is { dispose(): void } {
  return typeof value === 'object' && value !== null && 'dispose' in value && typeof value.dispose === 'function';
}
