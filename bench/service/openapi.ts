// Writes openapi/dayahead.json from the routes, or checks that it is current.
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EXIT, readArguments } from '../../dist/cli/command.js';
import { buildApp } from '../../dist/http/app.js';
import { Keyring } from '../../dist/service/access/keyring.js';
import { readConfig } from '../../dist/service/config.js';
import { closeService, createLog, openService } from '../../dist/service/service.js';
import { runScript } from '../script.js';

const FILE = new URL('../../openapi/dayahead.json', import.meta.url);

async function describeApi(): Promise<string> {
  const dataDir = await mkdtemp(join(tmpdir(), 'dayahead-'));
  const config = readConfig({ DATA_DIR: dataDir, LOG_LEVEL: 'error' });
  const service = await openService(config, createLog(config));
  try {
    const app = await buildApp(service, await Keyring.open(config, service.log));
    const answer = await app.inject('/openapi.json');
    if (answer.statusCode !== 200) throw new Error(`The description could not be made: ${answer.body}`);
    return `${JSON.stringify(answer.json(), null, 2)}\n`;
  } finally {
    await closeService(service);
    await rm(dataDir, { recursive: true });
  }
}

await runScript('Usage: npm run openapi, or npm run openapi:check\n', async (args) => {
  const { values } = readArguments(args, [], { check: { type: 'boolean' } });
  const description = await describeApi();
  if (!values.check) await writeFile(FILE, description);
  if ((await readFile(FILE, 'utf8').catch(() => '')) === description) return EXIT.done;
  process.stderr.write('openapi/dayahead.json is out of date; run "npm run openapi".\n');
  return EXIT.failed;
});
