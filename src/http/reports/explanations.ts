import type { TSchema } from 'typebox';
import { closed } from '../../market/session.js';
import Type from '../../market/type.js';
import type { Question } from '../../reports/explain/explain.js';
import { FlowExplanation, OrderExplanation, PriceExplanation } from '../../reports/explain/explanation.js';
import { ROLES, type Role, requireActsFor } from '../../service/access/access.js';
import { analyse } from '../../service/results/analysis.js';
import type { Service } from '../../service/service.js';
import type { SessionRecord } from '../../service/session/record.js';
import { asBuffer } from '../../service/storage/blob.js';
import { Turns } from '../../service/storage/turns.js';
import type { App } from '../context.js';
import { OF_RESULT, pascalCase } from '../operations.js';
import { answers } from '../schemas.js';
import type { Address } from './addresses.js';
import { type Ask, EXPLANATION, QUICK_EXPLANATION } from './tasks.js';
import { identityOf, renderUnlessHeld } from './versions.js';

interface Topic {
  about: Question['about'];
  summary: string;
  roles: readonly Role[];
  querystring: TSchema;
  answer: TSchema;
}

const Period = Type.Integer({ minimum: 1, description: 'In the MTU of the zone or border' });
const Narrowing = Type.Optional(Type.String({ description: 'Needed where several books use the id' }));

export const PRICE_READERS: readonly Role[] = ['operator', 'nemo', 'tso'];

const TOPICS: Topic[] = [
  {
    about: 'price',
    summary: 'What set a price',
    roles: PRICE_READERS,
    querystring: closed({ zone: Type.String(), period: Period }),
    answer: PriceExplanation,
  },
  {
    about: 'order',
    summary: 'Why an order was accepted or rejected, and its surplus',
    roles: ['operator', 'nemo'],
    querystring: closed({ order: Type.String(), zone: Narrowing, nemo: Narrowing }),
    answer: OrderExplanation,
  },
  {
    about: 'flow',
    summary: 'What limits a flow, and what causes its spread',
    roles: ROLES,
    querystring: closed({ border: Type.String({ description: "A line's id, or ZONE-ZONE" }), period: Period }),
    answer: FlowExplanation,
  },
];

const trials = new Turns();

/** Trials take seconds on a large day. One runs at a time, so that a thread stays free for reports. */
async function answerTo(service: Service, record: SessionRecord, ask: Ask): Promise<Uint8Array> {
  const trial = (): Promise<Uint8Array> => trials.take('all', () => analyse(service, record, EXPLANATION, ask));
  return (await analyse(service, record, QUICK_EXPLANATION, ask)) ?? trial();
}

export function explanationRoutes(
  app: App,
  service: Service,
  { prefix, suffix, params, description, find }: Address,
): void {
  for (const { about, summary, roles, querystring, answer } of TOPICS) {
    const response = answers(200, 'A reason, a sentence, and steps to check on a calculator', answer);
    const schema = {
      operationId: `explain${pascalCase(about)}${suffix}`,
      ...OF_RESULT,
      answerHeaders: [...OF_RESULT.answerHeaders, 'Dayahead-Session-Id'] as const,
      tags: ['explanations'],
      summary,
      description,
      params,
      querystring,
      response,
    };
    app.get(`${prefix}/explanations/${about}`, { config: { roles }, schema }, async (request, reply) => {
      const { caller } = request;
      const question = { ...(request.query as object), about } as Question;
      if (question.about === 'order' && question.nemo !== undefined) requireActsFor(caller, question.nemo);
      const record = await find(service, request.params as Record<string, string>);
      reply.header('dayahead-session-id', record.id);
      const body = await renderUnlessHeld(reply, identityOf(record, question, caller), () =>
        service.reporting.inTurn(request.party, () => answerTo(service, record, { question, caller })),
      );
      return body ? reply.type('application/json; charset=utf-8').send(asBuffer(body)) : reply.send();
    });
  }
}
