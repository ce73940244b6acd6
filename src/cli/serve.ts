import { startServer } from '../http/server.js';
import { readConfig } from '../service/config.js';
import { createLog } from '../service/service.js';
import { readArguments } from './command.js';
import { stopSignal, withSetup } from './daemon.js';

export const help = `Usage: dayahead serve

Runs the HTTP service until SIGTERM or SIGINT. Its routes are described at /docs.

  PORT           3000
  HOST           127.0.0.1; any address but loopback needs API keys (see "dayahead key")
  DATA_DIR       ./data: where sessions and results are kept
  REDIS_URL      keep them in Redis instead, and leave the solving to "dayahead worker"
  API_KEYS_FILE  DATA_DIR/keys.json

docs/operations.md has the limits and the other settings.`;

export function run(args: string[]): Promise<number> {
  readArguments(args, [], {});
  return withSetup(async () => {
    const config = readConfig(process.env);
    const log = createLog(config);
    const stopped = stopSignal(log);
    const server = await startServer(config, log);
    await stopped;
    await server.close();
  });
}
