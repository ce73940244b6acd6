// Clears a session, and asks the verifier about changed copies of its result.
import { clear, replayDecisions, verify } from '../../dist/index.js';

export async function cleared(session) {
  const { result, audit } = await clear(session, { gapEur: 0.01, threads: 1 });
  return {
    result,
    audit,
    refusals: audit.events.filter(({ kind }) => kind === 'refused'),
    replaysAlike: async () => (await replayDecisions(session, audit, result)).sameBytes,
    /** The rules that the result breaks once `change` has had a copy of it; against `other`, if given. */
    async broken(change, other = session) {
      const copy = structuredClone(result);
      change(copy);
      return [...new Set((await verify(other, copy)).map(({ rule }) => rule))];
    },
  };
}

/** The pointers of a session's problems. */
export async function pointersOf(session) {
  const error = await verify(session, {}).catch((thrown) => thrown);
  return error.problems?.map(({ pointer }) => pointer);
}
