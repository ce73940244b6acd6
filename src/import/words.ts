// Wording shared by the notes and refusals of an import.

export function count(number: number, noun: string): string {
  return `${number.toLocaleString('en-US')} ${noun}${number === 1 ? '' : 's'}`;
}

/** "period 3" or "periods 1 to 6, 9", from ascending numbers. */
export function periodList(periods: number[]): string {
  const starts = periods.filter((period, k) => periods[k - 1] !== period - 1);
  const ends = periods.filter((period, k) => periods[k + 1] !== period + 1);
  const runs = starts.map((start, k) => (start === ends[k] ? `${start}` : `${start} to ${ends[k]}`));
  return `period${periods.length === 1 ? '' : 's'} ${runs.join(', ')}`;
}

/** The periods, from 1, in which a series has no value. */
export function gapsIn(series: unknown[]): number[] {
  return series.flatMap((value, index) => (value === undefined ? [index + 1] : []));
}
