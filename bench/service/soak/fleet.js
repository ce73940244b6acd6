// Two APIs and two workers on a primary and its replica, and the faults that befall them. One API and one worker ask
// Sentinel for the primary; the others reach it behind one address, as with a managed Redis.
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '../../../test/support/http-client.js';
import { spawnApi, spawnWorker } from '../../../test/support/processes.js';
import { startProxy } from '../../../test/support/proxy.js';
import { inStep, startPair, startSentinel } from '../../../test/support/redis.js';

const SETTINGS = {
  REDIS_TIMEOUT_SECONDS: '1',
  REDIS_SILENCE_SECONDS: '2',
  SWEEP_SECONDS: '1',
  SOLVER_THREADS: '1',
  // Random kills are no fault of a session, so they must not use up its attempts.
  MAX_ATTEMPTS: '1000',
};
/** Long enough for uploads to meet a replica that is cut off. */
const LAG_MS = 400;
/** A worker is killed in mid-solve if it gets one this soon, and otherwise idle. */
const SOLVE_AWAITED_MS = 8_000;

/** Only a commit has this field of the session's hash as an argument. */
const SETS_REVISION = '\r\nrevision\r\n';

function processFaults({ apis, workers }, restart) {
  return {
    'kill an API': (random) => restart(apis, random.integer(0, 1), spawnApi),
    // The first is spared, to show that its memory stays flat.
    'kill a worker': async () => {
      const isSolving = () => workers[1].logs.findLast(({ attempt }) => attempt)?.solverPid;
      await eventually(isSolving, 'a solve', SOLVE_AWAITED_MS).catch(() => undefined);
      await restart(workers, 1, spawnWorker);
    },
  };
}

function redisFaults(pair, sentinel, proxy) {
  const promote = async (fault) => {
    await sentinel.failOver(fault);
    pair.reverse();
    proxy.leadTo(pair[0].port);
  };
  const restart = async (server) => {
    await server.kill();
    await server.start();
  };
  const faults = {
    'kill the primary': () => restart(pair[0]),
    'kill the replica': () => restart(pair[1]),
    // On loopback a replica is never behind, so it is first locked out of its primary.
    'fail over to a replica that is behind': async () => {
      await promote(async () => {
        await pair[1].call('CONFIG', 'SET', 'masteruser', 'nobody', 'masterauth', 'wrong');
        await pair[0].call('CLIENT', 'KILL', 'TYPE', 'replica');
        await sleep(LAG_MS);
        await pair[0].kill();
      });
      await pair[0].call('CONFIG', 'SET', 'masteruser', '', 'masterauth', '');
      await pair[0].call('CONFIG', 'REWRITE');
      await pair[1].start();
    },
    'fail over from a primary that lives on': () => promote(),
  };
  // No setup survives the loss of both copies, so each of these ends with both in step.
  const healing = (fault) => () => fault().then(() => inStep(pair[1]));
  return Object.fromEntries(Object.entries(faults).map(([name, fault]) => [name, healing(fault)]));
}

function connectionFaults(pair, proxy) {
  const someLink = (random) => eventually(() => proxy.links.size > 0 && random.pick([...proxy.links]), 'a connection');
  return {
    'cut every connection': () =>
      eventually(() => pair[0].call('CLIENT', 'KILL', 'TYPE', 'normal').catch(() => 0), 'connections to cut'),
    'silence a connection': async (random) => {
      const link = await someLink(random);
      link.isSilent = true;
      await eventually(() => !proxy.links.has(link), 'the silent connection to be given up');
    },
    "cut off a commit's answer": () => {
      proxy.onData = (chunk, { client, upstream }) => {
        if (!chunk.includes(SETS_REVISION)) return;
        proxy.onData = undefined;
        upstream.prependOnceListener('data', () => client.destroy());
      };
      return eventually(() => !proxy.onData, 'a commit');
    },
  };
}

/** `faults` has three families, each of which may strike while the others do. */
export async function startFleet(scope, waitReplicas) {
  const pair = await startPair(scope);
  const sentinel = await startSentinel(scope, pair[0].port);
  const proxy = await startProxy(scope, pair[0].port);
  const envs = [sentinel, proxy].map(({ url }) => ({ ...SETTINGS, REDIS_URL: url, REDIS_WAIT_REPLICAS: waitReplicas }));
  const start = (spawn) => Promise.all(envs.map((env) => spawn(scope, env)));
  const [apis, workers] = await Promise.all([start(spawnApi), start(spawnWorker)]);
  const restart = async (list, index, spawn) => {
    const ending = await list[index].stop('SIGKILL');
    if (ending !== 'SIGKILL') throw new Error(`A process had ended by itself: ${list[index].errors()}`);
    list[index] = await spawn(scope, envs[index]);
  };
  const faults = {
    processes: processFaults({ apis, workers }, restart),
    redis: redisFaults(pair, sentinel, proxy),
    connections: connectionFaults(pair, proxy),
  };
  return { apis, workers, faults };
}
