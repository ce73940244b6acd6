// A result's status for people. `optimal` means within `gapEur` of the bound, which says little when that is loose.
import type { Result } from '../market/result.js';

/** The default `gapEur`. */
const TIGHT_GAP_EUR = 1;

/** `gapEur` is the gap that was asked for, or where that is not known, the one that was left. */
export function statusWords(status: Result['status'], gapEur: number): string {
  return status === 'optimal' && gapEur > TIGHT_GAP_EUR ? 'within the gap asked for' : status;
}
