// Who is calling.
import { ServiceError } from '../errors.js';

export const ROLES = ['operator', 'nemo', 'tso', 'monitor'] as const;
export type Role = (typeof ROLES)[number];

export type Caller =
  { role: 'operator' } | { role: 'nemo'; nemo: string } | { role: 'tso'; tso: string } | { role: 'monitor' };

export const OPERATOR_PARTY = 'operator';

/** Whether the caller may see this NEMO's orders and what became of them. */
export function actsFor(caller: Caller, nemo: string): boolean {
  return caller.role === 'operator' || (caller.role === 'nemo' && caller.nemo === nemo);
}

export function requireActsFor(caller: Caller, nemo: string): void {
  if (!actsFor(caller, nemo)) throw new ServiceError('forbidden', `This key does not act for the NEMO "${nemo}".`);
}
