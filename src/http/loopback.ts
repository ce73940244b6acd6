import { lookup } from 'node:dns/promises';
import { BlockList, isIP } from 'node:net';
import type { FastifyRequest } from 'fastify';
import { ServiceError } from '../service/errors.js';

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

function isLoopbackAddress(address: string): boolean {
  return isIP(address) !== 0 && LOOPBACK.check(address, isIP(address) === 6 ? 'ipv6' : 'ipv4');
}

export async function isLoopbackHost(host: string): Promise<boolean> {
  if (host !== 'localhost') return isLoopbackAddress(host);
  return (await lookup(host, { all: true })).every(({ address }) => isLoopbackAddress(address));
}

/** Without keys, any web page open on this machine could call the service, directly or by rebinding its own name. */
export function requireLocalClient({ hostname, host, headers: { origin } }: FastifyRequest): void {
  const name = hostname.replace(/^\[|\]$/g, '').toLowerCase();
  if (name !== '' && name !== 'localhost' && !isLoopbackAddress(name)) {
    throw new ServiceError(
      'forbidden',
      'With no API keys, the service answers only as localhost or a loopback address.',
    );
  }
  if (origin !== undefined && origin !== `http://${host}`) {
    throw new ServiceError('forbidden', "With no API keys, the service refuses requests from other sites' pages.");
  }
}
