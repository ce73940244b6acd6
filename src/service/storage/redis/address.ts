// Where Redis is, from REDIS_URL and the variables that go with it. No fault quotes the URL: it may hold a password.

const SENTINEL_PORT = 26_379;
const SENTINEL_URL = /^(rediss?):\/\/([^/]*@)?([^/@]+)\/([^/?#]+)(\/[^/?#]*)?$/;
const FORMS =
  'REDIS_URL must look like redis://[[user]:password@]host:port[/db], or for Sentinel ' +
  'redis+sentinel://[[user]:password@]host:port,host:port/name[/db]; with rediss in place of redis for TLS';

export interface Endpoint {
  host: string;
  port: number;
}

export interface RedisAddress {
  /** As ioredis reads it. Behind Sentinel, its host is not used. */
  url: string;
  tls?: { host?: string; serverName?: string; caFile?: string };
  sentinel?: { endpoints: Endpoint[]; primaryName: string; username?: string; password?: string };
}

type Variables = Record<string, string | undefined>;

function hostOf({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$/g, '');
}

function endpointOf(text: string): Endpoint {
  const url = new URL(`redis://${text}`);
  if (!url.hostname) throw new TypeError('no host');
  return { host: hostOf(url), port: Number(url.port || SENTINEL_PORT) };
}

/** Throws if the text has neither form. */
function locate(text: string, env: Variables): RedisAddress {
  if (/^rediss?:\/\//.test(text)) return { url: text };
  const parts = /^rediss?\+sentinel:/.test(text) && SENTINEL_URL.exec(text.replace('+sentinel', ''));
  if (!parts) throw new TypeError('unknown form');
  const [, scheme, credentials = '', hosts, name, database = ''] = parts;
  const sentinel = {
    endpoints: hosts.split(',').map(endpointOf),
    primaryName: decodeURIComponent(name),
    username: env.REDIS_SENTINEL_USERNAME || undefined,
    password: env.REDIS_SENTINEL_PASSWORD || undefined,
  };
  return { url: `${scheme}://${credentials}primary${database}`, sentinel };
}

function parse(text: string, env: Variables, faults: string[]): RedisAddress {
  const address = locate(text, env);
  const url = new URL(address.url);
  // ioredis decodes these, and would stop at a stray % without saying where.
  for (const part of [url.username, url.password]) decodeURIComponent(part);
  // It would also take a database that is no number for database 0.
  if (![url.pathname.slice(1), ...url.searchParams.getAll('db')].every((database) => /^\d{0,9}$/.test(database))) {
    faults.push('The database in REDIS_URL must be a whole number from 0 up');
  }
  if (url.protocol !== 'rediss:') return address;
  const host = address.sentinel ? undefined : hostOf(url);
  const { REDIS_TLS_SERVER_NAME: serverName, REDIS_CA_FILE: caFile } = env;
  return { ...address, tls: { host, serverName: serverName || undefined, caFile: caFile || undefined } };
}

export function readRedisAddress(env: Variables, faults: string[]): RedisAddress | undefined {
  let address: RedisAddress | undefined;
  try {
    address = env.REDIS_URL ? parse(env.REDIS_URL, env, faults) : undefined;
  } catch {
    faults.push(FORMS);
    return undefined;
  }
  const requireFor = (variables: string[], met: unknown, need: string): void => {
    for (const variable of variables) if (env[variable] && !met) faults.push(`${variable} needs ${need}`);
  };
  requireFor(['REDIS_CA_FILE', 'REDIS_TLS_SERVER_NAME'], address?.tls, 'a REDIS_URL that starts with rediss');
  requireFor(['REDIS_SENTINEL_USERNAME', 'REDIS_SENTINEL_PASSWORD'], address?.sentinel, 'a Sentinel REDIS_URL');
  requireFor(['REDIS_SENTINEL_USERNAME'], env.REDIS_SENTINEL_PASSWORD, 'REDIS_SENTINEL_PASSWORD');
  requireFor(['REDIS_WAIT_REPLICAS'], address || Number(env.REDIS_WAIT_REPLICAS) === 0, 'REDIS_URL');
  return address;
}
