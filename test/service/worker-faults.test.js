// What happens to a session when its worker or its solver dies, freezes or is told to stop.
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { eventually } from '../support/http-client.js';
import { commandLineResult, holdNextSolve, isRunning, QUICK, spawnApi, spawnWorker } from '../support/processes.js';
import { freePort, needsRedis, onBothBackends, startRedis } from '../support/redis.js';
import { endlessSession, wholeSession } from '../support/trading-day.js';

const expected = await commandLineResult(wholeSession());
const resultOf = async (api, id) => (await api.get(`/v1/sessions/${id}/result`)).text;

t.test('workers on Redis', needsRedis, async (t) => {
  const redis = await startRedis(t);
  const env = { REDIS_URL: redis.url };
  const { api } = await spawnApi(t, env);

  async function midSolve(t, settings = {}) {
    const worker = await spawnWorker(t, { ...env, ...settings });
    const held = holdNextSolve(t, worker);
    const id = await api.submit(wholeSession());
    return { worker, id, solver: await held };
  }

  await t.test('one is killed, and another finishes the session', async (t) => {
    const { worker, id } = await midSolve(t);
    await worker.stop('SIGKILL');
    await spawnWorker(t, env);
    t.match(await api.finished(id), { status: 'completed', attempts: 2 });
    t.equal(await resultOf(api, id), expected);
  });

  await t.test('one is paused and wakes up with a result, which is dropped', async (t) => {
    const { worker, id, solver } = await midSolve(t);
    // Lets the worker hand its solver the session, so that the solver finishes during the pause.
    await sleep(200);
    worker.signal('SIGSTOP');
    solver.release();
    await spawnWorker(t, env);
    const done = await api.finished(id);
    const audit = (await api.get(`/v1/sessions/${id}/audit`)).text;
    worker.signal('SIGCONT');
    await worker.logged(/attempt dropped/);
    t.match(done, { status: 'completed', attempts: 2 });
    t.same(
      [(await api.get(`/v1/sessions/${id}`)).json, (await api.get(`/v1/sessions/${id}/audit`)).text],
      [done, audit],
    );
  });

  await t.test('a solve that outlasts its lock many times over keeps it', async (t) => {
    const { id, solver } = await midSolve(t);
    const idle = await spawnWorker(t, env);
    await sleep(3.5 * QUICK.LOCK_SECONDS * 1000);
    solver.release();
    t.match(await api.finished(id), { status: 'completed', attempts: 1 });
    t.notOk(idle.logs.some(({ solverPid }) => solverPid));
  });

  await t.test('a solve whose lock ran out while Redis was away is left to go on', async (t) => {
    const worker = await spawnWorker(t, env);
    const id = await api.submit(endlessSession());
    await api.until(id, ({ progress }) => progress);
    const { solverPid } = await worker.logged(/solver started/);
    // Frozen only to spare the machine; its worker goes on reporting.
    process.kill(solverPid, 'SIGSTOP');
    t.teardown(() => isRunning(solverPid) && process.kill(solverPid, 'SIGKILL'));
    await spawnWorker(t, env);
    await redis.kill();
    await sleep(QUICK.LOCK_SECONDS * 1000);
    await redis.start();
    await sleep(3 * QUICK.LOCK_SECONDS * 1000);
    t.match(await api.until(id, Boolean), { status: 'running', attempts: 1 });
    await worker.stop('SIGKILL');
    t.ok(await api.until(id, ({ attempts }) => attempts === 2), 'but it is taken over if that worker dies later');
    await api.post(`/v1/sessions/${id}/cancel`);
  });

  await t.test('SIGTERM lets a short solve finish, and takes no more', async (t) => {
    const port = await freePort();
    const { worker, id, solver } = await midSolve(t, { DRAIN_SECONDS: '100', WORKER_PROBE_PORT: String(port) });
    t.equal((await fetch(`http://127.0.0.1:${port}/readyz`)).status, 200);
    worker.signal('SIGTERM');
    await worker.logged(/stopping/);
    const next = await api.submit(wholeSession());
    solver.release();
    t.equal(await worker.exited, 0);
    t.match(
      [await api.finished(id), (await api.post(`/v1/sessions/${next}/cancel`)).json],
      [{ status: 'completed' }, { attempts: 0 }],
    );
  });

  await t.test('SIGTERM hands a long solve back, at no cost to its attempts', async (t) => {
    // A lock that outlasts the test shows that nobody had to wait for it.
    const { worker, id, solver } = await midSolve(t, { DRAIN_SECONDS: '0.1', LOCK_SECONDS: '1000' });
    t.equal(await worker.stop('SIGTERM'), 0);
    t.equal((await api.get(`/v1/sessions/${id}`)).json.status, 'queued');
    t.notOk(isRunning(solver.pid));
    await spawnWorker(t, { ...env, MAX_ATTEMPTS: '1' });
    t.match(await api.finished(id), { status: 'completed', attempts: 2 });
  });

  await t.test('a session that takes its worker down each time fails in the end', async (t) => {
    const { worker, id } = await midSolve(t);
    await worker.stop('SIGKILL');
    await spawnWorker(t, { ...env, MAX_ATTEMPTS: '1' });
    t.match(await api.finished(id), {
      status: 'failed',
      failure: { code: 'solver-crashed', message: /worker stopped/ },
    });
  });
});

onBothBackends(
  t,
  'a session that crashes the solver each time fails, and leaves the others alone',
  async (t, backend) => {
    const env = { ...backend, MAX_ATTEMPTS: '3' };
    const server = await spawnApi(t, env);
    const worker = env.REDIS_URL ? await spawnWorker(t, env) : server;
    const { api } = server;
    const cursed = await api.open(endlessSession());
    worker.onLog(({ sessionId, solverPid }) => sessionId === cursed && solverPid && process.kill(solverPid, 'SIGKILL'));
    await api.post(`/v1/sessions/${cursed}/close`);
    const sound = await api.submit(wholeSession());
    const failure = { code: 'solver-crashed', message: /after 3 attempts.*SIGKILL/ };
    t.match(await api.finished(cursed), { status: 'failed', attempts: 3, failure });
    t.match(await api.finished(sound), { status: 'completed', attempts: 1 });
  },
);

t.test('a solver that runs out of memory says so, and the service lives', async (t) => {
  const { api } = await spawnApi(t, { SOLVER_HEAP_MB: '8', MAX_ATTEMPTS: '1', MAX_STEPS_PER_CURVE: '400000' });
  const session = wholeSession();
  session.orderBooks[0].curves[0].steps = Array.from({ length: 400_000 }, (_, index) => [index / 1000, 1]);
  t.match(await api.finished(await api.submit(session)), {
    failure: { code: 'solver-crashed', message: /SOLVER_HEAP_MB=8/ },
  });
  t.equal((await api.get('/readyz')).status, 200);
});

t.test("a killed worker's solver does not run on", async (t) => {
  const server = await spawnApi(t, {});
  await server.api.until(await server.api.submit(endlessSession()), ({ progress }) => progress);
  const { solverPid } = await server.logged(/solver started/);
  await server.stop('SIGKILL');
  t.ok(await eventually(() => !isRunning(solverPid), 'the solver to end'));
});
