import { InputError } from '../../market/errors.js';

/** A decision about something that the session does not have. `place` is a pointer below `/decisions`. */
export function unknownDecision(place: string, what: string): InputError {
  return new InputError([{ pointer: `/decisions/${place}`, detail: `in the audit trail: the session has no ${what}` }]);
}
