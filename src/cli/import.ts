// dayahead import: the files that users have, as one session.
import type { Session } from '../market/session.js';
import { EXIT, readArguments } from './command.js';
import { checkJsonOutputs, checkOutputs, writeOutput } from './output.js';
import { IMPORT_FLAGS, importAndTell, readFiles, readImportOptions } from './session.js';

export const help = `Usage: dayahead import FILES… [--out FILE] [--day DATE] [OPTIONS]

Merges files into one session, and prints it as JSON. What was read and ignored goes to standard error.
Files come in any order, may be zipped or gzipped, and are known by their content:

  tables     orders, curves, lines and zones, as CSV or as the sheets of an xlsx workbook
  OMIE       CAB and DET, and capacidad_inter_pbc
  ENTSO-E    capacity documents and flow-based domains
  JAO        finalComputation, lta and allocationConstraint, as answers or downloads
  JSON       a session, a part of one, or an order book

  --out FILE             write the session to FILE instead
  --day YYYY-MM-DD       the delivery day, where no file gives it
  --mtu 15|30|60         the minutes of a period, in zones for which no file gives them (60)
  --zone ID              stands in for a zone column
  --column NAME=HEADER   our column NAME has this header; may be repeated
  --decimal point|comma  the decimal mark, where a table's numbers leave it open
  --time-zone NAME       of the delivery day (Europe/Brussels)

docs/import.md has the columns and the rules.`;

const CURVES_AT_ONCE = 500;

/** In parts, since the text of a million orders would take as much memory again as they do. */
function* jsonParts({ orderBooks, ...network }: Session): Generator<string> {
  const opened = (value: object): string => JSON.stringify(value).slice(0, -1);
  yield opened(network) + (orderBooks ? ',"orderBooks":[' : '');
  for (const [index, { curves = [], ...book }] of (orderBooks ?? []).entries()) {
    yield (index > 0 ? ',' : '') + opened(book) + (curves.length > 0 ? ',"curves":[' : '');
    for (let start = 0; start < curves.length; start += CURVES_AT_ONCE) {
      yield (start > 0 ? ',' : '') + opened(curves.slice(start, start + CURVES_AT_ONCE)).slice(1);
    }
    yield curves.length > 0 ? ']}' : '}';
  }
  yield orderBooks ? ']}\n' : '}\n';
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = readArguments(args, ['FILES…'], {
    out: { type: 'string', default: '-' },
    ...IMPORT_FLAGS,
  });
  const options = readImportOptions(values);
  checkJsonOutputs([values.out]);
  checkOutputs([values.out], positionals);
  const session = await importAndTell(await readFiles(positionals), options);
  await writeOutput(values.out, jsonParts(session));
  return EXIT.done;
}
