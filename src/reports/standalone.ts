// Any report by name, for a caller that is not the service: it checks the query, and stands in for a stored session.
import type { Audit } from '../market/audit.js';
import { InputError } from '../market/errors.js';
import { quote, quoteSome } from '../market/pointer.js';
import { utcText } from './clock.js';
import { toCsv } from './csv.js';
import { DEFAULT_SENDER_EIC } from './entsoe/eic.js';
import {
  INDICATOR_COLUMNS,
  INDICATORS,
  type IndicatorsName,
  indicatorRows,
  indicatorsOf,
  resultSha256,
} from './indicators.js';
import type { Outcome } from './outcome.js';
import {
  type Format,
  formatsOf,
  REPORTS,
  type ReportName,
  type ReportQuery,
  renderReport,
  reportRows,
} from './report.js';
import { type Sheet, toWorkbook } from './workbook.js';

/** `all` is one workbook with every table. */
export type AnyReportName = ReportName | IndicatorsName | 'all';
export type ReportFormat = Format | 'xlsx';

export const REPORT_FORMATS: ReportFormat[] = ['json', 'csv', 'xml', 'xlsx'];

export const REPORT_SUMMARIES: Record<string, string> = {
  ...Object.fromEntries(Object.entries(REPORTS).map(([name, { summary }]) => [name, summary])),
  ...INDICATORS,
  all: 'Every table, as the sheets of one workbook',
};

export interface ReportOptions extends ReportQuery {
  /** JSON by default, but a workbook for `all`. */
  format?: ReportFormat;
  /** For the indicators that describe the run. */
  audit?: Audit;
  /** These three are what a stored session adds to a report. By default: part of the result's hash. */
  sessionId?: string;
  /** By default the start of the delivery day, so that no clock reaches the bytes. */
  createdAt?: string;
  senderEic?: string;
}

function refusal(field: string, detail: string): InputError {
  return new InputError([{ pointer: `/${field}`, detail }]);
}

function isTable(name: string): name is ReportName {
  return Object.hasOwn(REPORTS, name);
}

/** Needs no result, so a command can refuse a mistake before it reads one. Returns the format. */
export function checkReportRequest(name: string, options: ReportOptions): ReportFormat {
  const { format = name === 'all' ? 'xlsx' : 'json', audit, sessionId: _, createdAt, senderEic, ...query } = options;
  if (!Object.hasOwn(REPORT_SUMMARIES, name)) {
    throw refusal('name', `unknown report ${quote(name)}; there are ${Object.keys(REPORT_SUMMARIES).join(', ')}`);
  }
  const table = isTable(name) ? REPORTS[name] : undefined;
  const fields = [
    ...(table?.filters ?? []),
    ...(table?.levels ? ['level'] : []),
    ...(table?.hasMultilateral ? ['kind', 'in_Domain', 'out_Domain'] : []),
  ];
  for (const [field, value] of Object.entries(query)) {
    if (value === undefined) continue;
    if (!fields.includes(field))
      throw refusal(field, `${name} does not take it; it takes ${fields.join(', ') || 'no filter'}`);
    const choices = field === 'level' ? table?.levels : field === 'kind' ? ['bilateral', 'multilateral'] : undefined;
    if (choices ? choices.includes(value as string) : Array.isArray(value)) continue;
    throw refusal(
      field,
      `${quote(value)} is not allowed; expected ${choices ? `one of ${quoteSome(choices)}` : 'a list'}`,
    );
  }
  if (audit !== undefined && !Object.hasOwn(INDICATORS, name)) {
    throw refusal('audit', `only ${Object.keys(INDICATORS).join(' and ')} read the audit trail`);
  }
  if (createdAt !== undefined && !(/^\d{4}-.*(Z|[+-]\d\d:\d\d)$/.test(createdAt) && Date.parse(createdAt) >= 0)) {
    throw refusal('createdAt', `${quote(createdAt)} is not allowed; expected a time such as 2026-03-10T11:45:00Z`);
  }
  if (senderEic !== undefined && !/^[0-9A-Z-]{16}$/.test(senderEic)) {
    throw refusal('senderEic', `${quote(senderEic)} is not allowed; expected 16 of A to Z, 0 to 9 and -`);
  }
  const texts: ReportFormat[] = isTable(name) ? formatsOf(name, query) : name === 'all' ? [] : ['json', 'csv'];
  const offered = texts.includes('csv') || name === 'all' ? [...texts, 'xlsx'] : texts;
  if (offered.includes(format)) return format;
  throw refusal('format', `as it is asked for, ${name} comes only as ${offered.join(' or ')}`);
}

export async function standaloneReport(
  outcome: Outcome,
  name: AnyReportName,
  options: ReportOptions,
): Promise<string | Uint8Array> {
  const format = checkReportRequest(name, options);
  const { format: _, audit, sessionId, createdAt, senderEic = DEFAULT_SENDER_EIC, ...query } = options;
  if (name === 'all') return toWorkbook((Object.keys(REPORTS) as ReportName[]).map((one) => sheetOf(outcome, one, {})));
  if (!isTable(name)) {
    const indicators = indicatorsOf(outcome, name, audit);
    if (format === 'json') return JSON.stringify(indicators);
    const rows = indicatorRows(indicators);
    return format === 'csv' ? toCsv(INDICATOR_COLUMNS, rows) : toWorkbook([{ name, columns: INDICATOR_COLUMNS, rows }]);
  }
  if (format === 'xlsx') return toWorkbook([sheetOf(outcome, name, query)]);
  return renderReport(outcome, {
    name,
    query,
    format,
    reader: {},
    sessionId: sessionId ?? resultSha256(outcome).slice(0, 32),
    heading: { senderEic, createdAt: createdAt ?? utcText(outcome.market.dayStartMs) },
  });
}

function sheetOf(outcome: Outcome, name: ReportName, query: ReportQuery): Sheet {
  return { name, columns: Object.keys(REPORTS[name].row.properties), rows: reportRows(outcome, name, query) };
}
