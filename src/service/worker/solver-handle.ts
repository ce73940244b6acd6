// A worker's hold on one solver process.
import { type ChildProcess, fork } from 'node:child_process';
import type { Progress } from '../../auction/control.js';
import type { LiveProgress } from '../session/record.js';
import type { Assignment, FromSolver, Outcome, Steering, ToSolver } from './messages.js';

const HISTORY_POINTS = 200;

export class SolverHandle {
  /** Never rejects. */
  readonly outcome: Promise<Outcome>;
  readonly #child: ChildProcess;
  readonly #history: LiveProgress['history'] = [];
  #latest: { progress: Progress; atMs: number } | undefined;

  constructor(assignment: Assignment, steering: Steering) {
    // Its output is dropped: a crash report can quote orders.
    this.#child = fork(new URL('./solver-process.js', import.meta.url), {
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      execArgv: [],
    });
    this.outcome = new Promise((resolve) => {
      this.#child.on('message', (message: FromSolver) => {
        if (message.kind === 'progress') this.#note(message.progress);
        else resolve(message);
      });
      this.#child.on('error', (error) => resolve({ kind: 'crashed', cause: error.message }));
      this.#child.on('exit', (status, signal) => {
        resolve({ kind: 'crashed', cause: `the solver's process ended with ${signal ?? `status ${status}`}` });
      });
    });
    this.#send({ assignment, steering });
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  /** The solver reports between steps; the clocks run on during a long one. */
  progress(): LiveProgress | undefined {
    if (!this.#latest) return undefined;
    const { progress, atMs } = this.#latest;
    const sinceSeconds = (performance.now() - atMs) / 1000;
    const elapsedSeconds = progress.elapsedSeconds + sinceSeconds;
    const secondsLeft = Math.max(0, progress.secondsLeft - sinceSeconds);
    return { ...progress, elapsedSeconds, secondsLeft, history: [...this.#history] };
  }

  steer(steering: Steering): void {
    this.#send({ steering });
  }

  kill(): void {
    this.#child.kill('SIGKILL');
  }

  #send(message: ToSolver): void {
    // If the process is gone, its exit says why.
    if (this.#child.connected) this.#child.send(message, () => undefined);
  }

  #note(progress: Progress): void {
    this.#latest = { progress, atMs: performance.now() };
    const { elapsedSeconds: seconds, welfare, upperBound } = progress;
    const last = this.#history.at(-1);
    if (welfare === null || upperBound === null || (last?.welfare === welfare && last.upperBound === upperBound))
      return;
    // The first result stays, as the point that a plot starts from.
    if (this.#history.push({ seconds, welfare, upperBound }) > HISTORY_POINTS) this.#history.splice(1, 1);
  }
}
