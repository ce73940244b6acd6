// A store and its queue, opened in the test's own process.
import { randomBytes } from 'node:crypto';
import { readConfig } from '../../dist/service/config.js';
import { createLog, openBackend } from '../../dist/service/service.js';
import { pack } from '../../dist/service/storage/blob.js';

export const NETWORK = pack('{"zones":[]}');

/** Too large for a commit to carry. */
export const largeBlob = (sha256) => ({ sha256, gzip: randomBytes(2.5 * 2 ** 20) });

export function recordOf(id, fields = {}) {
  const input = { network: NETWORK.sha256, books: [] };
  const when = { deliveryDay: '2027-01-15', createdAt: '2027-01-14T11:00:00.000Z' };
  return { formatVersion: 1, id, revision: 1, status: 'queued', ...when, input, ...fields };
}

export async function openStore(t, env) {
  const config = readConfig(env);
  const logs = [];
  const { store, queue } = await openBackend(
    config,
    createLog(config, { write: (line) => logs.push(JSON.parse(line)) }),
  );
  let closed;
  const close = () => {
    closed ??= queue.close().then(() => store.close());
    return closed;
  };
  t.teardown(close);
  const create = (record) => store.commit({ previous: undefined, record, blobs: [NETWORK] });
  return { store, queue, logs, close, create };
}
