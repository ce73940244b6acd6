import { parentPort } from 'node:worker_threads';
import { generateSession } from '../support/generator/session.js';
import { trial } from './trial.js';

parentPort.on('message', async ({ seed, options }) => {
  const { session, features } = generateSession(seed, options);
  const startedMs = performance.now();
  const verdict = await trial(session, seed, options);
  parentPort.postMessage({ ...verdict, features, seconds: (performance.now() - startedMs) / 1000 });
});
