// What routes declare, and what they can rely on.
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import type { FastifyBaseLogger, FastifyInstance } from 'fastify';
import type { Caller, Role } from '../service/access/access.js';

export type App = FastifyInstance<Server, IncomingMessage, ServerResponse, FastifyBaseLogger, TypeBoxTypeProvider>;

export type Roles = readonly Role[] | 'public';

export interface RouteEntry {
  method: string;
  url: string;
  roles: Roles;
}

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Who may call the route. The app does not start with a route that leaves this out. */
    roles?: Roles;
    /** The body may be large: it reaches the handler unread, for `uploadOf`, and `schema.body` only documents it. */
    upload?: boolean;
  }
  interface FastifyRequest {
    /** Set on every route that is not public. */
    caller: Caller;
    /** As `partyOf` names it; set with `caller`. */
    party: string;
    /** For an answer that goes on: false once the caller's key is revoked. */
    isStillAllowed(): Promise<boolean>;
  }
  interface FastifyInstance {
    routeTable: RouteEntry[];
    /** Those who hold a key now, by their `party`. */
    parties(): ReadonlyMap<string, Caller>;
  }
}
