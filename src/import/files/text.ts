// The text of a file that does not say how it is encoded.
import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { decodeText, utf16Encoding } from '../../market/decode.js';
import type { InputFile } from '../options.js';
import { refusal } from '../refusal.js';

const SIGNATURES: [hex: string, cause: string][] = [
  ['d0cf11e0', 'an xls workbook, or one with a password, cannot be read; save it as xlsx or CSV'],
  ['fffe0000', 'UTF-32 text cannot be read; save it as UTF-8'],
  ['0000feff', 'UTF-32 text cannot be read; save it as UTF-8'],
];

/** A byte-order mark decides, else strict UTF-8, else Windows-1252, in which Node 20's own decoder misreads €. */
export function textOf({ name, bytes }: InputFile): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const start = buffer.toString('hex', 0, 4);
  const [, cause] = SIGNATURES.find(([hex]) => hex === start) ?? [];
  if (cause) throw refusal(name, cause);
  const isUnicode = start.startsWith('efbbbf') || utf16Encoding(bytes) !== undefined || isUtf8(bytes);
  const text = isUnicode ? decodeText(bytes) : iconv.decode(buffer, 'windows-1252');
  if (text.includes('\0')) throw refusal(name, 'the file is neither text, a workbook nor an archive');
  // DOS ends a file with Ctrl-Z.
  return text.endsWith('\x1a') ? text.slice(0, -1) : text;
}
