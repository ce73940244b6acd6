// Files for the importer, written in place.
import writeWorkbook from 'write-excel-file/node';
import { InputError, importFiles } from '../../dist/index.js';
import { readMarket } from '../../dist/market/read.js';

export const DAY = '2026-03-11';

/** `files` maps a name to its text, its bytes, or a value to save as JSON. */
export function imported(files, options = { day: DAY }) {
  const bytesOf = (content) =>
    content instanceof Uint8Array
      ? content
      : Buffer.from(typeof content === 'string' ? content : JSON.stringify(content));
  return importFiles(
    Object.entries(files).map(([name, content]) => ({ name, bytes: bytesOf(content) })),
    options,
  );
}

/** The importer checks the rows of a table in place of its curves, so this validates the whole again. */
export async function sessionOf(files, options) {
  const { session } = await imported(files, options);
  readMarket(session);
  return session;
}

/** The problems, a line each. */
export function refusalOf(files, options) {
  return imported(files, options).then(
    () => 'not refused',
    (error) => (error instanceof InputError ? error.problems.map(({ detail }) => detail).join('\n') : error.stack),
  );
}

/** `sheets` maps a name to rows of cells. */
export function workbook(sheets) {
  return writeWorkbook(Object.entries(sheets).map(([sheet, data]) => ({ sheet, data }))).toBuffer();
}
