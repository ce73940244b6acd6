import { writeFile } from 'node:fs/promises';
import { type Config, readConfig } from '../service/config.js';
import { packBundle, readBundleParts } from '../service/results/bundle.js';
import { createLog } from '../service/service.js';
import type { BlobSource } from '../service/session/documents.js';
import { requireSession } from '../service/session/sessions.js';
import { SessionFiles } from '../service/storage/embedded/session-files.js';
import { readArguments, UsageError } from './command.js';
import { withSetup } from './daemon.js';
import { systemCause } from './failure.js';
import { checkOutputs } from './output.js';

export const help = `Usage: dayahead export ID [--out FILE]

Writes a finished session from DATA_DIR or REDIS_URL as one .tar.gz, whether or not the service is running.
It holds session.json, result.json and audit.json, for "dayahead verify" and "dayahead replay", and manifest.json.

  --out  ID.tar.gz by default; - is standard output`;

async function bundleFrom(source: BlobSource, id: string): Promise<Uint8Array> {
  return packBundle(await readBundleParts(source, await requireSession(source, id)));
}

async function bundleOf(config: Config, id: string): Promise<Uint8Array> {
  // The files are only read, so they need no lock.
  if (!config.redis) return bundleFrom({ store: new SessionFiles(config.dataDir) }, id);
  const { RedisLink } = await import('../service/storage/redis/link.js');
  const { RedisStore } = await import('../service/storage/redis/redis-store.js');
  const log = createLog({ ...config, logLevel: 'silent' });
  const store = new RedisStore(await RedisLink.open(config.redis, config, log, 'read'));
  return bundleFrom({ store }, id).finally(() => store.close());
}

function write(path: string, bundle: Uint8Array): Promise<void> {
  // It holds every NEMO's orders.
  if (path !== '-') return writeFile(path, bundle, { mode: 0o600 });
  return new Promise((resolve, reject) => process.stdout.write(bundle, (error) => (error ? reject(error) : resolve())));
}

export function run(args: string[]): Promise<number> {
  const { positionals, values } = readArguments(args, ['ID'], { out: { type: 'string' } });
  const [id] = positionals;
  const { out = `${id}.tar.gz` } = values;
  checkOutputs([out], []);
  return withSetup(async () => {
    await write(out, await bundleOf(readConfig(process.env), id)).catch((error: unknown) => {
      throw new UsageError(`cannot write ${out}: ${systemCause(error)}`);
    });
  });
}
