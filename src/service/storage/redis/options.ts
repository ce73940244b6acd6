// How ioredis is to reach Redis: TLS, Sentinel, and failing at once instead of queuing.
import { X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import type { RedisOptions } from 'ioredis';
import { decodeText } from '../../../market/decode.js';
import { SetupError, systemCode } from '../../errors.js';
import type { RedisAddress } from './address.js';

export const RECONNECT_MS = 250;
const LONGEST_RECONNECT_MS = 1_000;
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

export type ClientOptions = Omit<RedisOptions, 'replyMapping'>;

function pauseMsBefore(attempt: number): number {
  return Math.min(attempt * RECONNECT_MS, LONGEST_RECONNECT_MS);
}

/** Node would pass over what it cannot read, and then trust nobody without saying why. */
async function readAuthorities(path: string): Promise<string[]> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw new SetupError(`REDIS_CA_FILE ${path} cannot be read (${systemCode(error)})`);
  });
  try {
    const certificates = decodeText(bytes).replace(/\r\n?/g, '\n').match(CERTIFICATE) ?? [''];
    return certificates.map((pem) => new X509Certificate(pem).toString());
  } catch {
    throw new SetupError(`REDIS_CA_FILE ${path} must hold one or more whole certificates in PEM form`);
  }
}

async function tlsOptionsOf({ tls }: RedisAddress): Promise<ConnectionOptions | undefined> {
  if (!tls) return undefined;
  const { host, serverName = host, caFile } = tls;
  return {
    // An IP address may not be sent as a server name (RFC 6066); the certificate is still checked against it.
    ...(serverName && !isIP(serverName) && { servername: serverName }),
    ...(caFile && { ca: await readAuthorities(caFile) }),
  };
}

function sentinelOptionsOf({ sentinel }: RedisAddress, tls: ConnectionOptions | undefined): ClientOptions {
  if (!sentinel) return {};
  return {
    sentinels: sentinel.endpoints,
    name: sentinel.primaryName,
    sentinelUsername: sentinel.username,
    sentinelPassword: sentinel.password,
    sentinelTLS: tls,
    enableTLSForSentinelMode: tls !== undefined,
    sentinelRetryStrategy: pauseMsBefore,
    // Sentinels never forget one another, so a learnt list fills up with dead addresses that each cost a timeout.
    updateSentinels: false,
  };
}

export async function clientOptionsOf(address: RedisAddress, timeoutMs: number): Promise<ClientOptions> {
  const tls = await tlsOptionsOf(address);
  return {
    tls,
    ...sentinelOptionsOf(address, tls),
    enableOfflineQueue: false,
    // A write that is sent again after its caller was told 503 could land at any later time.
    maxRetriesPerRequest: 0,
    autoResendUnfulfilledCommands: false,
    connectTimeout: timeoutMs,
    sentinelCommandTimeout: timeoutMs,
    disconnectTimeout: RECONNECT_MS,
    retryStrategy: pauseMsBefore,
    // These need INFO and CLIENT, which a user may well be denied.
    enableReadyCheck: false,
    disableClientInfo: true,
    maintNotifications: 'disabled',
  };
}
