// How many threads a run may use. It changes how fast the steps go, never what they give, so nothing records it.
import { availableParallelism } from 'node:os';
import { InputError } from '../market/errors.js';
import { schemaProblems } from '../market/schema.js';
import Type from '../market/type.js';

const Threads = Type.Integer({ minimum: 1 });

export function resolveThreads(threads: number | undefined): number {
  if (threads === undefined) return availableParallelism();
  const problems = schemaProblems(Threads, threads, '/options/threads');
  if (problems.length > 0) throw new InputError(problems);
  return threads;
}
