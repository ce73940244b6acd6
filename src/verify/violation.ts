/** One way in which a result breaks the market rules. */
export interface Violation {
  /** A fixed name, listed in docs/verification.md. */
  rule: string;
  /** The order, zone, line or constraint, and the period. */
  where: string;
  detail: string;
}

/** A number as a message shows it: without the noise of binary arithmetic. */
export function shown(value: number): string {
  return String(Number(value.toFixed(6)));
}
