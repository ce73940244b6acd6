// What a run's progress says about its way, so that one long run also stands for shorter ones.
import type { Audit } from '../dist/market/audit.js';

type Progress = Audit['timing']['progress'];

export const MARK_SECONDS = [30, 60];
const WELFARE_TOLERANCE_EUR = 1;

export interface Milestones {
  firstResultSeconds?: number;
  /** When the welfare came within a euro of the one expected. */
  reachedSeconds?: number;
  /** Where it stood at each mark by which it had a result. */
  marks?: Progress;
}

export function milestonesOf(progress: Progress, expectedEur: number | undefined): Milestones {
  return {
    firstResultSeconds: progress[0]?.seconds,
    reachedSeconds: progress.find(({ welfare }) => welfare >= (expectedEur ?? Infinity) - WELFARE_TOLERANCE_EUR)
      ?.seconds,
    marks: MARK_SECONDS.flatMap((seconds) => {
      const last = progress.findLast((point) => point.seconds <= seconds);
      return last ? [{ ...last, seconds }] : [];
    }),
  };
}
