/** Clears the solver's residue from a published number, and the sign from a zero. */
export function round(value: number, scale: number = 1e6): number {
  return Math.round(value * scale) / scale + 0;
}

export function roundAll(values: ArrayLike<number>): number[] {
  return Array.from(values, (value: number): number => round(value));
}
