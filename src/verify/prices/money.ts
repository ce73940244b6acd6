import type { Inspection } from '../core/inspection.js';
import { moneyToleranceEur } from '../tolerances.js';
import { shown } from '../violation.js';

export function compareMoney(
  inspection: Inspection,
  rule: string,
  where: string,
  field: string,
  [published, expected]: [number, number],
  exposure: number,
): void {
  if (Math.abs(published - expected) <= moneyToleranceEur(exposure)) return;
  inspection.flag(rule, where, `${field} is ${shown(published)} EUR, but should be ${shown(expected)}`);
}
