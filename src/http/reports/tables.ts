// One route for each report of the catalogue, at each address.
import type { TSchema } from 'typebox';
import { closed } from '../../market/session.js';
import Type from '../../market/type.js';
import { type Format, formatsOf, levelOf, REPORTS, type ReportName, type ReportQuery } from '../../reports/report.js';
import type { Filter, Reader } from '../../reports/selection.js';
import type { Table } from '../../reports/tables/table.js';
import { type Caller, ROLES, type Role, requireActsFor } from '../../service/access/access.js';
import { ServiceError } from '../../service/errors.js';
import { analyse } from '../../service/results/analysis.js';
import type { Service } from '../../service/service.js';
import type { SessionRecord } from '../../service/session/record.js';
import { asBuffer } from '../../service/storage/blob.js';
import type { App } from '../context.js';
import { OF_RESULT, pascalCase } from '../operations.js';
import type { Address } from './addresses.js';
import { chooseFormat, MEDIA_TYPES } from './formats.js';
import { REPORT } from './tasks.js';
import { identityOf, renderUnlessHeld } from './versions.js';

const READERS: Record<ReportName, readonly Role[]> = {
  prices: ROLES,
  'base-peak': ROLES,
  'reference-prices': ROLES,
  'national-prices': ROLES,
  'net-positions': ROLES,
  'allocated-capacities': ROLES,
  'congestion-income': ROLES,
  'flow-based': ROLES,
  'long-term': ROLES,
  'allocation-constraints': ROLES,
  'adverse-flows': ROLES,
  'scheduled-exchanges': ROLES,
  blocks: ['operator', 'nemo', 'tso'],
  volumes: ['operator', 'nemo', 'tso'],
  orders: ['operator', 'nemo'],
  curves: ROLES,
};

const FILTER_NOTES: Record<Filter, string> = {
  zone: 'Keeps what is in, or touches, this zone',
  border: "A line's id, or two zones joined by a hyphen, either way round",
  hub: 'ZONE/NEMO',
  nemo: "Keeps this NEMO's hubs",
  region: "A flow-based region's id",
  period: "A period's number, from 1 in the MTU of each zone",
};

const DOMAIN_FILTERS = {
  in_Domain: Type.Array(Type.String(), { description: 'Keeps the series into the zone with this EIC. Only as XML' }),
  out_Domain: Type.Array(Type.String(), { description: 'Keeps the series out of the zone with this EIC. Only as XML' }),
};

function querySchema(name: ReportName): TSchema {
  const { filters, levels, hasMultilateral } = REPORTS[name];
  const names = (filter: Filter): TSchema =>
    Type.Array(Type.String(), { description: `${FILTER_NOTES[filter]}. May be repeated` });
  const fields: Record<string, TSchema> = {
    ...Object.fromEntries(filters.map((filter) => [filter, names(filter)])),
    ...(levels ? { level: Type.Enum(levels, { default: levels[0] }) } : {}),
    ...(hasMultilateral ? { kind: Type.Enum(['bilateral', 'multilateral'], { default: 'bilateral' }) } : {}),
    ...(name === 'scheduled-exchanges' ? DOMAIN_FILTERS : {}),
    format: Type.Enum(formatsOf(name, {}), { description: 'Overrides `Accept`' }),
  };
  return closed(Object.fromEntries(Object.entries(fields).map(([field, schema]) => [field, Type.Optional(schema)])));
}

export function reportSchema({ row }: Table): TSchema {
  const text = Type.String();
  return closed({ sessionId: text, deliveryDay: text, timeZone: text, rows: Type.Array(row) });
}

function responses(name: ReportName): object {
  const json = reportSchema(REPORTS[name]);
  const schemas: Record<Format, TSchema> = {
    json,
    csv: Type.String({ description: 'The same rows under a header' }),
    xml: Type.String({ description: 'An ENTSO-E Publication_MarketDocument 7.3, at the level of zones only' }),
  };
  const content = Object.fromEntries(
    formatsOf(name, {}).map((format) => [MEDIA_TYPES[format], { schema: schemas[format] }]),
  );
  return { 200: { description: 'The report, with an ETag', content } };
}

function readerOf(caller: Caller, name: ReportName, query: ReportQuery): Reader {
  if (caller.role === 'monitor' && (levelOf(name, query) === 'hubs' || query.hub || query.nemo)) {
    throw new ServiceError('forbidden', 'A monitor may read zones and scheduling areas, but not hubs.');
  }
  if (caller.role !== 'nemo') return caller.role === 'tso' ? { tso: caller.tso } : {};
  for (const nemo of query.nemo ?? []) requireActsFor(caller, nemo);
  return { nemo: caller.nemo };
}

/** A zone's curves give away the limit prices of its orders. */
function seesCurves({ gate }: SessionRecord, caller: Caller): boolean {
  return caller.role === 'operator' || gate?.publishCurves === true;
}

export function readableReports(record: SessionRecord, caller: Caller): ReportName[] {
  return (Object.keys(REPORTS) as ReportName[]).filter(
    (name) => READERS[name].includes(caller.role) && (name !== 'curves' || seesCurves(record, caller)),
  );
}

function requirePublished(record: SessionRecord, caller: Caller): void {
  if (seesCurves(record, caller)) return;
  const { id } = record;
  throw new ServiceError('forbidden', `The curves of session ${id} are the operator's: gate.publishCurves is not set.`);
}

export function tableRoutes(app: App, service: Service, { prefix, suffix, params, description, find }: Address): void {
  for (const name of Object.keys(REPORTS) as ReportName[]) {
    const { summary } = REPORTS[name];
    const schema = {
      operationId: `get${pascalCase(name)}${suffix}`,
      answerHeaders: [...OF_RESULT.answerHeaders, 'Dayahead-Session-Id', 'Content-Disposition'] as const,
      refusals: [...OF_RESULT.refusals, 'not-acceptable'] as const,
      tags: ['reports'],
      summary,
      description,
      params,
      querystring: querySchema(name),
      response: responses(name),
    };
    app.get(`${prefix}/${name}`, { config: { roles: READERS[name] }, schema }, async (request, reply) => {
      const { format: named, ...query } = request.query as ReportQuery & { format?: Format };
      const reader = readerOf(request.caller, name, query);
      const format = chooseFormat(formatsOf(name, query), request.headers.accept, named);
      const record = await find(service, request.params as Record<string, string>);
      if (name === 'curves') requirePublished(record, request.caller);
      const { senderEic } = service.config;
      const identity = identityOf(record, name, query, format, reader, senderEic);
      reply.header('dayahead-session-id', record.id);

      const heading = { senderEic, createdAt: record.finishedAt ?? record.createdAt };
      const body = await renderUnlessHeld(reply, identity, () =>
        service.reporting.inTurn(request.party, () =>
          analyse(service, record, REPORT, { name, query, format, reader, sessionId: record.id, heading }),
        ),
      );
      if (!body) return reply.send();
      if (format === 'csv')
        reply.header('content-disposition', `attachment; filename="${name}-${record.deliveryDay}.csv"`);
      return reply.type(`${MEDIA_TYPES[format]}; charset=utf-8`).send(asBuffer(body));
    });
  }
}
