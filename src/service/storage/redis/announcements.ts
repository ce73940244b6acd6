// Hears Sentinel announce a new primary. The old one takes writes until it is told, and those are lost.
// ioredis can listen too, but on connections that nothing probes.
import { isIPv6 } from 'node:net';
import type { RedisAddress } from './address.js';
import { Connection, type ConnectionSettings } from './connection.js';

const CHANNEL = '+switch-master';

/** One connection for each Sentinel. The service works without them, so their faults are nobody's outage. */
export function listenForFailovers(
  { sentinel }: RedisAddress,
  settings: ConnectionSettings,
  onFailover: () => void,
): Connection[] {
  if (!sentinel) return [];
  const { endpoints, primaryName, username, password } = sentinel;
  const options = { ...settings.options, sentinels: undefined, username, password, autoResubscribe: false };
  return endpoints.map(({ host, port }) => {
    const url = `redis://${isIPv6(host) ? `[${host}]` : host}:${port}`;
    const connection = new Connection({ ...settings, url, options, probe: (redis) => redis.subscribe(CHANNEL) });
    connection.redis.on('message', (_channel: string, message: string) => {
      if (message.startsWith(`${primaryName} `)) onFailover();
    });
    return connection;
  });
}
