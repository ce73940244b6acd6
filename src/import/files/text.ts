// The text of a file that does not say how it is encoded.
import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { decodeText, utf16Encoding } from '../../market/decode.js';
import { placeOf } from '../../market/place.js';
import type { InputFile } from '../options.js';
import { refusal } from '../refusal.js';

const SIGNATURES: [hex: string, cause: string][] = [
  ['d0cf11e0', 'an xls workbook, or one with a password, cannot be read; save it as xlsx or CSV'],
  ['fffe0000', 'UTF-32 text cannot be read; save it as UTF-8'],
  ['0000feff', 'UTF-32 text cannot be read; save it as UTF-8'],
];

/** UTF-8's accented letters and €, as Windows-1252 shows them. No word has these. */
const UTF8_AS_LATIN = /\xc3[\x80-\xbf]|\xe2\x82\xac/;

/** The declaration without which XML is not read as Windows-1252. */
export const LATIN_XML = /^<\?xml[^>]*encoding=["'](iso-8859-1|windows-1252)["']/i;

export interface Text {
  text: string;
  /** Any bytes read as Windows-1252, so the summary says that it was assumed. */
  isWindows1252: boolean;
}

/** A byte-order mark decides, else strict UTF-8, else Windows-1252, in which Node 20's own decoder misreads €. */
export function textOf({ name, bytes }: InputFile): Text {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const start = buffer.toString('hex', 0, 4);
  const [, cause] = SIGNATURES.find(([hex]) => hex === start) ?? [];
  if (cause) throw refusal(name, cause);
  const isWindows1252 = !start.startsWith('efbbbf') && utf16Encoding(bytes) === undefined && !isUtf8(bytes);
  const text = isWindows1252 ? iconv.decode(buffer, 'windows-1252') : decodeText(bytes);
  const lineAt = (index: number): string => `${name}, line ${placeOf(text, index).line}`;
  if (text.includes('\0')) {
    throw refusal(
      lineAt(text.indexOf('\0')),
      'there is a NUL character, so this is not text; nor is it a workbook or an archive',
    );
  }
  // Damaged UTF-8, which the decoder refuses with the place of the damage.
  if (isWindows1252 && UTF8_AS_LATIN.test(buffer.toString('latin1'))) decodeText(bytes);
  // DOS ends a file with Ctrl-Z.
  return { text: text.endsWith('\x1a') ? text.slice(0, -1) : text, isWindows1252 };
}
