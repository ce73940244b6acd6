import type { Warning } from '../market/warnings.js';
import { printable } from './text.js';

/** "periods 1, 3-5" for 1, 3, 4 and 5. */
function periodWords(periods: number[]): string {
  const firsts = periods.filter((period, k) => periods[k - 1] !== period - 1);
  const lasts = periods.filter((period, k) => periods[k + 1] !== period + 1);
  const runs = firsts.map((first, k) => (first === lasts[k] ? `${first}` : `${first}-${lasts[k]}`));
  return `${periods.length === 1 ? 'period' : 'periods'} ${runs.join(', ')}`;
}

/** A line for each. */
export function describeWarnings(warnings: Warning[]): string {
  return warnings
    .map(
      ({ code, id, periods, detail }) => `${printable(`warning ${code}: ${id}, ${periodWords(periods)}: ${detail}`)}\n`,
    )
    .join('');
}
