// Tells our three documents apart, so that one given in another's place gets one line, not a problem for every field.
import { isRecord } from './pointer.js';

export function documentKind(value: unknown): 'a session' | 'a result' | 'an audit trail' | undefined {
  if (!isRecord(value)) return undefined;
  if ('deliveryDay' in value) return 'a session';
  if ('resultSha256' in value) return 'an audit trail';
  return 'welfare' in value ? 'a result' : undefined;
}
