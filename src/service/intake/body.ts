// From the bytes of a request to its JSON, within the limits. All of intake/ blocks its thread.
import { gunzipSync } from 'node:zlib';
import { decodeText } from '../../market/decode.js';
import { InputError, type Problem } from '../../market/errors.js';
import { parseJson } from '../../market/json.js';
import { messageOf, ServiceError } from '../errors.js';

export function refuseIfAny(problems: Problem[]): void {
  if (problems.length > 0) throw new InputError(problems);
}

export function tooLarge(maxBytes: number): ServiceError {
  const detail = `The body is too large: at most ${maxBytes} bytes are allowed here, after decompression.`;
  return new ServiceError('too-large', detail, [{ pointer: '', detail }]);
}

function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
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

/** Comes before JSON.parse, which would build all of a hundred million open brackets before anything could object. */
function checkNesting(text: string, maxDepth: number): void {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (inString) {
      if (char === '\\') at++;
      else inString = char !== '"';
    } else if (char === '"') inString = true;
    else if (char === ']' || char === '}') depth--;
    else if ((char === '[' || char === '{') && ++depth > maxDepth) {
      const detail = `the JSON is nested too deeply at character ${at + 1}; ${maxDepth} levels are allowed`;
      throw new InputError([{ pointer: '', detail }]);
    }
  }
}

export function parseBody(plain: Uint8Array, maxDepth: number): unknown {
  const text = decodeText(plain);
  checkNesting(text, maxDepth);
  return parseJson(text);
}
