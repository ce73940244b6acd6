// dayahead report: what the service's report routes give, from two files.
import { readAudit } from '../auction/recorded.js';
import { FILTERS } from '../reports/selection.js';
import {
  type AnyReportName,
  checkReportRequest,
  REPORT_FORMATS,
  REPORT_SUMMARIES,
  type ReportFormat,
  type ReportOptions,
  standaloneReport,
} from '../reports/standalone.js';
import { EXIT, readArguments, UsageError } from './command.js';
import { blaming, readJson } from './input.js';
import { blamingFlags, readOutcome } from './outcome.js';
import { checkOutputs, writeOutput } from './output.js';
import { IMPORT_HELP, TABLE_FLAGS } from './session.js';

export const help = `Usage: dayahead report SESSION… RESULT NAME [--format ${REPORT_FORMATS.join('|')}] [--out FILE] [FILTERS]

Prints a table, an ENTSO-E document or indicators, with the same bytes as the service.
${IMPORT_HELP}

${Object.entries(REPORT_SUMMARIES)
  .map(([name, summary]) => `  ${name.padEnd(22)}${summary}`)
  .join('\n')}

  --format NAME   by default that of --out's ending, or else json
  --out FILE      write the report to FILE instead
  --audit FILE    the result's audit trail, for the indicators that describe the run

Filters, as in the service: ${FILTERS.map((filter) => `--${filter}`).join(', ')}, --in-domain and --out-domain,
which may be repeated, and --level and --kind.
What the service takes from its store: --session-id ID, --created-at TIME and --sender-eic EIC.

Exit status 1: the result breaks the market rules.`;

const one = { type: 'string' } as const;
const many = { type: 'string', multiple: true } as const;
const FLAGS = {
  ...TABLE_FLAGS,
  ...(Object.fromEntries(FILTERS.map((filter) => [filter, many])) as Record<(typeof FILTERS)[number], typeof many>),
  'in-domain': many,
  'out-domain': many,
  level: one,
  kind: one,
  format: one,
  out: { type: 'string', default: '-' },
  audit: one,
  'session-id': one,
  'created-at': one,
  'sender-eic': one,
} as const;

function readFormat(named: string | undefined, out: string): ReportFormat | undefined {
  const ending = /\.(json|csv|xml|xlsx?|ods|tsv|html?)(\.gz)?$/i.exec(out)?.[1].toLowerCase();
  const wanted = named ?? ending;
  const format = REPORT_FORMATS.find((known) => known === wanted);
  if (wanted !== undefined && !format)
    throw new UsageError(`no report comes as ${wanted}; the formats are ${REPORT_FORMATS.join(', ')}`);
  if (ending !== undefined && ending !== format)
    throw new UsageError(`${out} would hold ${format}, not ${ending}; change --out or --format`);
  return format;
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArguments(args, ['SESSION…', 'RESULT', 'NAME'], FLAGS);
  const [name, paths] = [positionals.at(-1) as AnyReportName, positionals.slice(0, -1)];
  const audit = values.audit === undefined ? undefined : await readJson(values.audit);
  const options: ReportOptions = {
    ...Object.fromEntries(FILTERS.map((filter) => [filter, values[filter]])),
    in_Domain: values['in-domain'],
    out_Domain: values['out-domain'],
    level: values.level,
    kind: values.kind as ReportOptions['kind'],
    format: readFormat(values.format, values.out),
    audit: values.audit === undefined ? undefined : await blaming(values.audit, () => readAudit(audit)),
    sessionId: values['session-id'],
    createdAt: values['created-at'],
    senderEic: values['sender-eic'] ?? (process.env.SENDER_EIC?.trim() || undefined),
  };
  const format = await blamingFlags(() => checkReportRequest(name, options));
  if (format === 'xlsx' && values.out === '-' && process.stdout.isTTY)
    throw new UsageError('a workbook needs --out FILE.xlsx');
  checkOutputs([values.out], paths.concat(values.audit ?? []));
  const outcome = await readOutcome(paths, { ...values, zone: undefined });
  await writeOutput(values.out, await blamingFlags(() => standaloneReport(outcome, name, options)));
  return EXIT.done;
}
