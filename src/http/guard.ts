// Lets a request through, before its body is read: who is it, is it within its rate, and may its role call this route?

import rateLimit from '@fastify/rate-limit';
import type { FastifyReply, FastifyRequest, RouteOptions } from 'fastify';
import { OPERATOR_PARTY } from '../service/access/access.js';
import type { Keyring } from '../service/access/keyring.js';
import { callerOf, partyOf, type StoredKey } from '../service/access/keys.js';
import type { Limits } from '../service/config.js';
import { ServiceError } from '../service/errors.js';
import type { App, RouteEntry } from './context.js';
import { requireLocalClient } from './loopback.js';

/** An unknown key may have just been made, so the keys file gets another look, but not for each of a flood. */
const UNKNOWN_KEY_REFRESH_MS = 20;

function presentedKey({ headers }: FastifyRequest): string | undefined {
  const key = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? headers['x-api-key'];
  return typeof key === 'string' ? key : undefined;
}

async function findKey(keyring: Keyring, request: FastifyRequest): Promise<StoredKey | undefined> {
  const key = presentedKey(request);
  await keyring.refresh(key === undefined || keyring.find(key) ? undefined : UNKNOWN_KEY_REFRESH_MS);
  return key === undefined ? undefined : keyring.find(key);
}

function tabulateRoutes(app: App): void {
  const table: RouteEntry[] = [];
  app.decorate('routeTable', table);
  // A plugin's own onRoute hook runs after this one, and may be what declares the roles; so they are read later.
  const routes: Pick<RouteOptions, 'method' | 'url' | 'config'>[] = [];
  app.addHook('onRoute', (route) => void routes.push(route));
  app.addHook('onReady', async () => {
    for (const { method, url, config } of routes) {
      const roles = config?.roles;
      if (!roles?.length) throw new Error(`${method} ${url} must declare who may call it, in config.roles`);
      table.push(...[method].flat().map((verb) => ({ method: verb, url, roles })));
    }
  });
}

export async function addGuard(app: App, keyring: Keyring, limits: Limits): Promise<void> {
  tabulateRoutes(app);
  const keyIds = new WeakMap<FastifyRequest, string>();
  await app.register(rateLimit, { global: false });
  const count = app.createRateLimit({
    max: limits.requests,
    timeWindow: limits.requestWindowSeconds * 1000,
    keyGenerator: (request) => keyIds.get(request) ?? request.ip,
  });

  async function limitRate(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const usage = await count(request);
    if (usage.isAllowed || !usage.isExceeded) return;
    reply.header('retry-after', Math.max(1, usage.ttlInSeconds));
    const rate = `${limits.requests} requests in ${limits.requestWindowSeconds} s`;
    throw new ServiceError('rate-limited', `At most ${rate} are allowed (RATE_LIMIT).`);
  }

  app.decorate('parties', () => keyring.parties);
  app.decorateRequest('caller');
  app.decorateRequest('party', '');
  app.decorateRequest('isStillAllowed', async function (this: FastifyRequest): Promise<boolean> {
    return (await findKey(keyring, this)) !== undefined || !keyring.enforced;
  });
  app.addHook('onRequest', async (request, reply) => {
    const { roles = [] } = request.routeOptions.config;
    if (roles === 'public') return;
    const key = await findKey(keyring, request);
    if (key) {
      keyIds.set(request, key.id);
      request.log = request.log.child({ keyId: key.id });
    }
    await limitRate(request, reply);
    if (request.is404) return;
    if (!keyring.enforced) requireLocalClient(request);
    else if (!key) throw new ServiceError('unauthorized', 'Send a valid API key, as "Authorization: Bearer KEY".');
    request.caller = key ? callerOf(key) : { role: 'operator' };
    request.party = key ? partyOf(key) : OPERATOR_PARTY;
    if (!roles.includes(request.caller.role)) {
      throw new ServiceError(
        'forbidden',
        `This route is for: ${roles.join(', ')}. The key's role is ${request.caller.role}.`,
      );
    }
  });
}
