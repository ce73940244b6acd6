// Bytes to text and JSON, for files as people save them: gzipped, with a byte-order mark, or in UTF-16.

import { isUtf8 } from 'node:buffer';
import { gunzipSync } from 'node:zlib';
import { InputError } from './errors.js';
import { parseJson } from './json.js';
import { MAX_INPUT_BYTES } from './limits.js';
import { placeOf } from './place.js';

/** `maxBytes` bounds the size after decompression. */
export function decodeText(bytes: Uint8Array, maxBytes: number = MAX_INPUT_BYTES): string {
  const limit = Math.min(maxBytes, MAX_INPUT_BYTES);
  const plain = isGzip(bytes) ? gunzip(bytes, limit) : bytes;
  if (plain.length > limit) throw tooLarge(limit);
  const buffer = Buffer.from(plain.buffer, plain.byteOffset, plain.length);
  const utf16 = utf16Encoding(buffer);
  const text = utf16 ? decodeUtf16(buffer, utf16) : decodeUtf8(buffer);
  return text.startsWith('\ufeff') ? text.slice(1) : text;
}

export function decodeJson(bytes: Uint8Array, maxBytes: number = MAX_INPUT_BYTES): unknown {
  return parseJson(decodeText(bytes, maxBytes));
}

function refusal(detail: string): InputError {
  return new InputError([{ pointer: '', detail }]);
}

function tooLarge(maxBytes: number): InputError {
  return refusal(`the input is too large; at most ${maxBytes} bytes are allowed, after decompression`);
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

export function gunzip(bytes: Uint8Array, maxBytes: number): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: maxBytes });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(maxBytes);
    throw refusal(`the gzip data is damaged or cut short (${error instanceof Error ? error.message : error})`);
  }
}

/** Without a byte-order mark, the zero half of the first character, which is ASCII in JSON and XML, gives it away. */
export function utf16Encoding([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return undefined;
}

function decodeUtf16(bytes: Uint8Array, encoding: string): string {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw refusal('the input starts as UTF-16 text but is damaged or cut short; save it as UTF-8');
  }
}

function decodeUtf8(buffer: Buffer): string {
  const text = buffer.toString('utf8');
  if (isUtf8(buffer)) return text;
  const before = text.slice(0, text.indexOf('\ufffd'));
  const place = `line ${placeOf(text, before.length).line}, byte ${Buffer.byteLength(before) + 1}`;
  throw refusal(`the input is not UTF-8 or UTF-16 text (${place}); save it as UTF-8`);
}
