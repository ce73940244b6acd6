import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import t from 'tap';
import { resolveThreads } from '../../dist/auction/threads.js';
import { clear, replay } from '../../dist/index.js';
import { readConfig } from '../../dist/service/config.js';
import { dayahead, EXAMPLE } from '../support/cli.js';

const session = JSON.parse(readFileSync(EXAMPLE, 'utf8'));
const alone = await clear(session, { threads: 1 });

t.test('the default is the cores available', async (t) => {
  t.strictSame([resolveThreads(undefined), resolveThreads(7)], [availableParallelism(), 7]);
  t.equal(readConfig({}).solverThreads, availableParallelism());
  t.equal(readConfig({ SOLVER_THREADS: '7' }).solverThreads, 7);
});

t.test('the count leaves no trace in the result or the trail', async (t) => {
  const { resultJson, audit } = await clear(session, { threads: 3 });
  t.equal(resultJson, alone.resultJson);
  t.strictSame({ ...audit, timing: null }, { ...alone.audit, timing: null });
});

t.test('a count that is not whole and at least 1 is refused, with its source', async (t) => {
  const refusal = { name: 'InputError', problems: [{ pointer: '/options/threads' }] };
  for (const threads of [0, 1.5, '2', Number.NaN, null]) await t.rejects(clear(session, { threads }), refusal);
  await t.rejects(replay(session, alone.audit, { threads: 0 }), refusal);
  t.throws(() => readConfig({ SOLVER_THREADS: '0' }), /SOLVER_THREADS is "0"/);
  const env = { SOLVER_THREADS: 'many' };
  for (const [args, expected] of [
    [['clear', EXAMPLE], { status: 2, stderr: /SOLVER_THREADS "many" is not allowed; expected a whole number/ }],
    [['cases', '.', '--threads', '0'], { status: 2, stderr: /--threads "0" is not allowed/ }],
    [['replay', EXAMPLE, EXAMPLE, '--threads', '1.5'], { status: 2, stderr: /--threads "1.5" is not allowed/ }],
    [['clear', EXAMPLE, '--threads', '2'], { status: 0, stdout: alone.resultJson }],
  ]) {
    t.match(await dayahead(args, { env }), expected, args.join(' '));
  }
});
