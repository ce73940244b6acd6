import { closed } from '../../market/session.js';
import Type from '../../market/type.js';
import type { Service } from '../../service/service.js';
import type { App } from '../context.js';
import { answers } from '../schemas.js';

const config = { roles: 'public' } as const;
export const Health = closed({ status: Type.Literal('ok') });
const common = { tags: ['service'], response: answers(200, 'All is well', Health) };

export function healthRoutes(app: App, { store }: Service): void {
  app.get(
    '/healthz',
    { config, schema: { ...common, operationId: 'getHealth', summary: 'The process is alive' } },
    async () => ({
      status: 'ok',
    }),
  );

  app.get(
    '/readyz',
    {
      config,
      schema: {
        ...common,
        operationId: 'getReadiness',
        refusals: ['storage-unavailable'],
        summary: 'The store takes writes; 503 if not',
      },
    },
    async () => {
      await store.ping();
      return { status: 'ok' };
    },
  );
}
