// One run: it counts the search's steps, keeps its valid candidates, and publishes the best that the verifier accepts.
// The first candidate is finished at once, so there is always something to publish, and the time that takes is known.

import { decisionsOf } from '../clearing/decisions/decisions.js';
import { scheduleExchanges } from '../clearing/exchanges/schedule.js';
import type { AuctionModel } from '../clearing/model/model.js';
import { type Publication, publish, withBound } from '../clearing/publish/publish.js';
import { search } from '../clearing/search/search.js';
import { cents, type Observer } from '../clearing/search/search-state.js';
import { withLeastWidening } from '../clearing/settle/least-widening.js';
import type { Candidate } from '../clearing/settle/settle.js';
import { AUDIT_FORMAT_VERSION, type AuditEvent, type StopReason } from '../market/audit.js';
import type { Choices } from '../market/decisions.js';
import { ClearingError } from '../market/errors.js';
import type { Market } from '../market/market.js';
import { packageVersion } from '../market/version.js';
import { loadSolver, type Solver, SolverFailure } from '../solver/highs.js';
import { ThreadPool } from '../threads/pool.js';
import { verifyResult } from '../verify/verify.js';
import type { Cleared, Progress } from './control.js';
import type { Pace } from './pace.js';
import { hashMarket, sha256, Trail } from './trail.js';

export interface Hooks {
  /** Whole, and at least 1. */
  threads: number;
  onProgress?: (progress: Progress) => void;
  onEvent?: (event: AuditEvent, index: number) => void;
}

interface Entrant {
  model: AuctionModel;
  candidate: Candidate;
}

interface Finished extends Publication {
  choices: Choices;
}

class Stopped {
  constructor(readonly reason: StopReason) {}
}

const PROGRESS_SECONDS = 0.1;
/** Later candidates that are kept in case the best is refused. */
const RESERVES = 3;

export class Run {
  private readonly trail: Trail;
  private first: Finished | undefined;
  private later: Entrant[] = [];
  private finishSeconds: number | undefined;
  private welfareEur: number | undefined;
  private boundEur = Infinity;
  private reportedAt = -Infinity;
  private stopDetail: string | undefined;
  private refusal: string | undefined;

  constructor(
    private readonly market: Market,
    private readonly pace: Pace,
    private readonly hooks: Hooks,
  ) {
    this.trail = new Trail(pace, hooks.onEvent);
  }

  async complete(): Promise<Cleared> {
    const { market, trail } = this;
    const inputSha256 = hashMarket(market);
    this.enter('model');
    const reason = this.search(await loadSolver());
    const stop = { reason, step: trail.step, ...(this.stopDetail ? { detail: this.stopDetail } : {}) };
    // After a crash this is a new instance.
    const solver = await loadSolver();
    const { result, counts, notes, choices } = this.best(solver);
    for (const [rule, uses] of counts) trail.count(rule, uses);
    this.enter('writing');
    for (const note of notes) trail.record(note);
    const resultJson = `${JSON.stringify(result)}\n`;
    const resultSha256 = sha256(resultJson);
    trail.mark(result.welfare.total, result.welfare.upperBound);
    const versions = { dayahead: packageVersion(), highs: solver.version };
    const { events, counts: used, timing } = trail.summary();
    const head = {
      formatVersion: AUDIT_FORMAT_VERSION,
      inputSha256,
      resultSha256,
      versions,
      options: market.options,
    } as const;
    const decisions = { ...choices, welfare: result.welfare.total, upperBound: result.welfare.upperBound };
    const audit = { ...head, events, counts: used, extensions: this.pace.extensions, stop, decisions, timing };
    return { result, resultJson, audit, market };
  }

  private search(alone: Solver): StopReason {
    const pool = new ThreadPool(alone, this.hooks.threads);
    const solver = alone.helpedBy(pool);
    const watched = solver.watchedBy({ checkpoint: (): void => this.checkpoint(), secondRoute: this.secondRoute });
    try {
      return search(watched, pool, withLeastWidening(watched, this.market), (model) => this.observer(solver, model));
    } catch (error) {
      if (error instanceof Stopped) return error.reason;
      if (error instanceof SolverFailure && this.first) {
        // A replay stops at the checkpoint after the last one passed, with all that was found before the failure.
        this.trail.step++;
        this.stopDetail = error.message;
        return 'solver-failure';
      }
      if (error instanceof SolverFailure) throw new ClearingError('solver-failure', error.message);
      if (error instanceof ClearingError && error.code === 'no-result' && this.refusal) {
        throw new ClearingError('no-result', `Every solution found was refused. The last: ${this.refusal}`);
      }
      throw error;
    } finally {
      pool.close();
    }
  }

  private readonly secondRoute = (detail: string): void => {
    this.trail.record({ kind: 'second-route', detail });
    this.trail.count('second-route');
  };

  private checkpoint(): void {
    this.poll();
    this.trail.step++;
  }

  /** Takes the next step only to stop at it. */
  private poll(): void {
    const reason = this.pace.stopAt(this.trail.step + 1, this.finishSeconds);
    if (reason) {
      this.trail.step++;
      throw new Stopped(reason);
    }
    if (this.pace.elapsedSeconds() >= this.reportedAt + PROGRESS_SECONDS) this.report();
  }

  private enter(phase: string): void {
    this.trail.enter(phase);
    this.report();
  }

  private report(): void {
    this.reportedAt = this.pace.elapsedSeconds();
    this.hooks.onProgress?.({
      phase: this.trail.phase,
      step: this.trail.step,
      welfare: this.welfareEur ?? null,
      upperBound: Number.isFinite(this.boundEur) ? cents(Math.max(this.boundEur, this.welfareEur ?? -Infinity)) : null,
      elapsedSeconds: this.reportedAt,
      secondsLeft: this.pace.secondsLeft(),
    });
  }

  private observer(solver: Solver, model: AuctionModel): Observer {
    const { trail } = this;
    const mark = (): void => {
      if (this.welfareEur !== undefined) trail.mark(this.welfareEur, cents(Math.max(this.boundEur, this.welfareEur)));
    };
    this.boundEur = Infinity;
    return {
      record: (event): void => trail.record(event),
      count: (rule: string, uses?: number): void => trail.count(rule, uses),
      phase: (name: string): void => this.enter(name),
      poll: (): void => this.poll(),
      bound: (boundEur: number): void => {
        this.boundEur = boundEur;
        mark();
      },
      accept: (candidate: Candidate): boolean => {
        if (this.first) this.later = [{ model, candidate }, ...this.later.slice(0, RESERVES)];
        else if (!this.finishFirst(solver, { model, candidate })) return false;
        this.welfareEur = cents(candidate.welfareEur);
        mark();
        return true;
      },
    };
  }

  private finishFirst(solver: Solver, entrant: Entrant): boolean {
    const { phase } = this.trail;
    const startedAt = this.pace.elapsedSeconds();
    this.first = this.finish(solver, entrant);
    if (this.first) this.finishSeconds = 1.3 * (this.pace.elapsedSeconds() - startedAt);
    this.enter(phase);
    return this.first !== undefined;
  }

  private finish(unwatched: Solver, { model, candidate }: Entrant): Finished | undefined {
    const solver = unwatched.watchedBy({ checkpoint: (): void => undefined, secondRoute: this.secondRoute });
    return this.verified(solver, (): Finished => {
      this.enter('ties');
      const publication = publish(solver, model, candidate);
      this.enter('exchanges');
      const exchanges = scheduleExchanges(this.market, publication.result, solver);
      return {
        ...publication,
        result: { ...publication.result, ...exchanges },
        choices: decisionsOf(model, candidate),
      };
    });
  }

  /** Undefined when the verifier refuses what `make` returns, or the solver fails on the way. */
  private verified(solver: Solver, make: () => Finished): Finished | undefined {
    try {
      const publication = this.bounded(make());
      this.enter('verifying');
      const violations = verifyResult(this.market, publication.result, solver);
      if (violations.length === 0) return publication;
      // A violation's place and detail may name an order, so only its rule is kept.
      this.refuse(`The verifier found ${violations.length} violations, the first of rule ${violations[0].rule}`);
    } catch (error) {
      if (!(error instanceof SolverFailure)) throw error;
      this.refuse(error.message);
    }
    return undefined;
  }

  private bounded(publication: Finished): Finished {
    return { ...publication, result: withBound(publication.result, this.boundEur, this.market.options.gapEur) };
  }

  private refuse(detail: string): void {
    this.refusal = detail;
    this.trail.record({ kind: 'refused', detail });
  }

  private best(solver: Solver): Finished {
    const { first } = this;
    for (const entrant of this.later) {
      const finished = this.finish(solver, entrant);
      if (finished) return finished;
    }
    if (!first)
      throw new ClearingError(
        'replay-mismatch',
        `Step ${this.trail.step} differs: there is no valid result to publish`,
      );
    const unchanged = this.bounded(first).result.welfare.upperBound === first.result.welfare.upperBound;
    return unchanged ? first : (this.verified(solver, (): Finished => first) ?? first);
  }
}
