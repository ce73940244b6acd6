import { closed } from '../../market/session.js';
import Type from '../../market/type.js';
import type { Service } from '../../service/service.js';
import type { App } from '../context.js';
import { answers } from '../schemas.js';

const config = { roles: 'public' } as const;
const common = { tags: ['service'], response: answers(200, 'All is well', closed({ status: Type.Literal('ok') })) };

export function healthRoutes(app: App, { store }: Service): void {
  app.get('/healthz', { config, schema: { ...common, summary: 'The process is alive' } }, async () => ({
    status: 'ok',
  }));

  app.get('/readyz', { config, schema: { ...common, summary: 'The store answers; 503 if not' } }, async () => {
    await store.ping();
    return { status: 'ok' };
  });
}
