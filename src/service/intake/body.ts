// From the bytes of a request to its JSON, within the limits. All of it blocks its thread.

import { gunzipSync } from 'node:zlib';
import { decodeText } from '../../market/decode.js';
import { InputError, type Problem } from '../../market/errors.js';
import { parseJson } from '../../market/json.js';
import type { Limits } from '../config.js';
import { messageOf, ServiceError } from '../errors.js';
import { task } from '../threads/task.js';
import { countValues, type Plan } from './counting.js';

export function refuseIfAny(problems: Problem[]): void {
  if (problems.length > 0) throw new InputError(problems);
}

export function tooLarge(maxBytes: number): ServiceError {
  const detail = `The body is too large: at most ${maxBytes} bytes are allowed here, after decompression.`;
  return new ServiceError('too-large', detail, [{ pointer: '', detail }]);
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** A workbook, whose size says nothing of its content. */
export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b;
}

function gunzip(bytes: Uint8Array, maxBytes: number): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: maxBytes });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(maxBytes);
    throw new InputError([{ pointer: '', detail: `the gzip data is damaged or cut short (${messageOf(error)})` }]);
  }
}

/** Gzip is told by its first bytes, so a .gz file can be sent with or without Content-Encoding. */
export function decompress(bytes: Uint8Array, maxBytes: number): Uint8Array {
  const plain = isGzip(bytes) ? gunzip(bytes, maxBytes) : bytes;
  // The readers would unpack a second layer, out of reach of the limit.
  if (isGzip(plain)) throw new InputError([{ pointer: '', detail: 'the body is gzipped twice; once is allowed' }]);
  return plain;
}

/** Damaged data counts as small, since the work on it ends at the damage. */
export function inflatesWithin(bytes: Uint8Array, maxBytes: number): boolean {
  try {
    return !isZip(gunzipSync(bytes, { maxOutputLength: maxBytes }));
  } catch (error) {
    return !(error instanceof RangeError);
  }
}

export function parseBody(plain: Uint8Array, plan: Plan, limits: Limits): unknown {
  const text = decodeText(plain);
  countValues(text, plan, limits);
  return parseJson(text);
}

export const INFLATES_WITHIN = task(import.meta.url, inflatesWithin);
