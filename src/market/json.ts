// JSON.parse, but with a limit on nesting, a place for each error, and no silent loss of a repeated key.

import { InputError, type Problem } from './errors.js';
import { MAX_NESTING, MAX_PROBLEMS } from './limits.js';
import { placeOf } from './place.js';
import { pointerOf, quote } from './pointer.js';

export function parseJson(text: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new InputError([{ pointer: '', detail: syntaxDetail(text, error.message) }]);
  }
  // Every key is followed by a colon, so equal counts prove that none was dropped and spare the slow scan.
  if (countKeys(value, 0) !== countColons(text)) {
    const problems = repeatedKeys(text);
    if (problems.length > 0) throw new InputError(problems);
  }
  return value;
}

function syntaxDetail(text: string, message: string): string {
  if (text.trim() === '') return 'the input is empty; expected JSON';
  if (message.startsWith('Unexpected end')) return 'not valid JSON: the input is cut short';
  const [, cause, stated] = /^(.*?)(?: in JSON)? at position (\d+)/s.exec(message) ?? [];
  const position = stated === undefined ? unexpectedTokenAt(text) : Number(stated);
  const { line, column } = placeOf(text, position);
  const place = `line ${line}, column ${column}`;
  return `not valid JSON at ${place}, near ${quote(text.slice(position, position + 12))}: ${cause ?? 'Unexpected token'}`;
}

/**
 * V8 gives no position when it wanted a value and met something else. The text is sound up to there, so that is the
 * first thing that is no token, or a separator or closing bracket where a value belongs.
 */
function unexpectedTokenAt(text: string): number {
  const token = /[ \t\r\n]*([[\]{}:,"]|true|false|null|-?\d[\d.eE+-]*)?/y;
  let previous = ':';
  for (;;) {
    const found = token.exec(text)?.[1];
    if (found === undefined) return token.lastIndex;
    const wantsValue = previous === ':' || previous === ',' || (previous === '[' && found !== ']');
    if (wantsValue && ']}:,'.includes(found)) return token.lastIndex - 1;
    if (found === '"') token.lastIndex = endOfString(text, token.lastIndex - 1);
    previous = found;
  }
}

/** The index after the closing quote. */
function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
  return Math.min(at + 1, text.length);
}

function countKeys(value: unknown, depth: number): number {
  if (typeof value !== 'object' || value === null) return 0;
  if (depth >= MAX_NESTING) {
    throw new InputError([{ pointer: '', detail: `the JSON is nested too deeply; ${MAX_NESTING} levels are allowed` }]);
  }
  const children: unknown[] = Array.isArray(value) ? value : Object.values(value);
  let count = children === value ? 0 : children.length;
  // A list of numbers must not reach the loop: V8 would then convert each to a list of objects, at twice the memory.
  if (!children.some(isObject)) return count;
  for (let k = 0; k < children.length; k++) count += countKeys(children[k], depth + 1);
  return count;
}

function isObject(value: unknown): boolean {
  return typeof value === 'object';
}

function countColons(text: string): number {
  let count = 0;
  for (let at = text.indexOf(':'); at >= 0; at = text.indexOf(':', at + 1)) count++;
  return count;
}

/** The text must be valid JSON. */
function repeatedKeys(text: string): Problem[] {
  const problems: Problem[] = [];
  const path: (string | number)[] = [];
  const seen: Set<string>[] = [];
  let stringStart = 0;
  let stringEnd = 0;
  for (let at = 0; at < text.length && problems.length < MAX_PROBLEMS; at++) {
    const top = path.length - 1;
    switch (text[at]) {
      case '"':
        stringStart = at;
        stringEnd = endOfString(text, at);
        at = stringEnd - 1;
        break;
      case ':': {
        const key: string = JSON.parse(text.slice(stringStart, stringEnd));
        const keys = seen[seen.length - 1];
        path[top] = key;
        if (keys.has(key)) {
          problems.push({ pointer: pointerOf(path), detail: `the key ${quote(key)} is repeated; give each key once` });
        }
        keys.add(key);
        break;
      }
      case ',':
        if (typeof path[top] === 'number') path[top]++;
        break;
      case '{':
        seen.push(new Set());
        path.push('');
        break;
      case '}':
        seen.pop();
        path.pop();
        break;
      case '[':
        path.push(0);
        break;
      case ']':
        path.pop();
    }
  }
  return problems;
}
