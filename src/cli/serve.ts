import { startServer } from '../http/server.js';
import { quote } from '../market/pointer.js';
import { readConfig } from '../service/config.js';
import { createLog } from '../service/service.js';
import { readArguments, UsageError } from './command.js';
import { stopSignal, withSetup } from './daemon.js';

export const help = `Usage: dayahead serve [--port N] [--host ADDRESS]

Runs the HTTP service until SIGTERM or SIGINT. Its routes are described at /docs.

  --port N       overrides PORT
  --host ADDRESS overrides HOST

  PORT           3000
  HOST           127.0.0.1; any address but loopback needs API keys (see "dayahead key")
  DATA_DIR       ./data: where sessions and results are kept
  REDIS_URL      keep them in Redis instead, and leave the solving to "dayahead worker"
  API_KEYS_FILE  DATA_DIR/keys.json

docs/operations.md has the limits and the other settings.`;

export function run(args: string[]): Promise<number> {
  const { values } = readArguments(args, [], { port: { type: 'string' }, host: { type: 'string' } });
  const { port, host } = values;
  if (port !== undefined && !(/^\d+$/.test(port) && Number(port) <= 65_535)) {
    throw new UsageError(`--port ${quote(port)} is not allowed; expected a whole number from 0 to 65535`);
  }
  if (host?.trim() === '') throw new UsageError('--host is empty; expected an address, such as 127.0.0.1');
  return withSetup(async () => {
    const config = readConfig({ ...process.env, PORT: port ?? process.env.PORT, HOST: host ?? process.env.HOST });
    const log = createLog(config);
    const stopped = stopSignal(log);
    const server = await startServer(config, log);
    await stopped;
    await server.close();
  });
}
