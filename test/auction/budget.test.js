// The clock is injected: it stands still until a test moves it.
import t from 'tap';
import { clear, replay, verify } from '../../dist/index.js';
import { BEST_WELFARE_EUR, hardDay } from '../support/hard-day.js';

/** Options whose clock jumps to `seconds` once a progress report satisfies `when`. */
function jumping(seconds, when) {
  let ms = 0;
  const onProgress = (progress) => {
    if (when(progress)) ms = 1000 * seconds;
  };
  return { now: () => ms, onProgress, timeLimitSeconds: 10, extensionSeconds: 20 };
}
const proving = ({ phase }) => phase === 'search';
const starting = ({ phase }) => phase === 'relaxation';

t.test('with time, the search proves the best selection', async (t) => {
  const { result, audit } = await clear(hardDay(), { now: () => 0 });
  t.match(result, { status: 'optimal', welfare: { total: BEST_WELFARE_EUR } });
  t.equal(audit.stop.reason, 'gap-reached');
  const incumbents = audit.events.filter(({ kind }) => kind === 'incumbent').map(({ welfare }) => welfare);
  t.ok(incumbents.length > 1 && incumbents.every((welfare, k) => k === 0 || welfare > incumbents[k - 1]));
  t.same(audit.extensions, []);
});

t.test('at the limit the best valid result is published, with a bound that still holds', async (t) => {
  const { result, resultJson, audit } = await clear(
    hardDay(),
    jumping(11, ({ phase }) => phase === 'ties'),
  );
  t.equal(audit.stop.reason, 'time-limit');
  t.equal(result.status, 'feasible');
  t.ok(result.welfare.total < BEST_WELFARE_EUR && result.welfare.upperBound >= BEST_WELFARE_EUR);
  t.same(await verify(hardDay(), result), []);
  t.equal((await replay(hardDay(), audit)).resultJson, resultJson, 'a replay stops where the clock did');
});

t.test('without a valid result the run extends itself, and stops at the first', async (t) => {
  const { result, audit } = await clear(hardDay(), jumping(11, starting));
  t.match(audit.extensions, [{ seconds: 20, reason: 'no-valid-result' }]);
  t.equal(audit.stop.reason, 'time-limit');
  t.equal(audit.events.filter(({ kind }) => kind === 'incumbent').length, 1);
  t.equal(result.status, 'feasible');
});

t.test('after the extension it fails, and says so', async (t) => {
  await t.rejects(clear(hardDay(), jumping(31, starting)), {
    code: 'time-limit',
    message: /10 s and its extension of 20 s/,
  });
});

t.test('more time can be granted while it runs', async (t) => {
  const { result, audit } = await clear(hardDay(), { ...jumping(11, proving), extraSeconds: () => 5 });
  t.match(audit.extensions, [{ seconds: 5, reason: 'requested' }]);
  t.equal(result.status, 'optimal');
});

t.test('told to publish, it does so as soon as it has a valid result', async (t) => {
  const { result, audit } = await clear(hardDay(), { now: () => 0, publishNow: () => true });
  t.equal(audit.stop.reason, 'publish-now');
  t.equal(result.status, 'feasible');
});

t.test('progress gives the phase, welfare, bound and time left', async (t) => {
  const reports = [];
  await clear(hardDay(), {
    now: () => 4000,
    startedAtMs: 0,
    timeLimitSeconds: 10,
    onProgress: (own) => reports.push(own),
  });
  t.match(reports[0], { phase: 'model', welfare: null, upperBound: null, elapsedSeconds: 4, secondsLeft: 6 });
  t.match(reports.at(-1), { phase: 'writing', welfare: BEST_WELFARE_EUR });
  t.equal(reports.find(proving).upperBound, 10000 - 60 * 20 - 40 * 21, 'the relaxation');
});

t.test('a bad option is bad input', async (t) => {
  await t.rejects(clear(hardDay(), { gapEur: -1 }), { name: 'InputError', problems: [{ pointer: '/options/gapEur' }] });
});
