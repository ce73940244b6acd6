// Checks a value against a contract's schema. General validators cost 0.1 to 0.3 s to load and compile, collect
// errors without bound, and blame every branch of a union; this one covers only the keywords that our contracts use.
import type { Problem } from './errors.js';
import { MAX_PROBLEMS } from './limits.js';
import { isRecord, pointerOf, quote } from './pointer.js';
import { allowedBy, type JsonSchema } from './schema-words.js';

interface Walk {
  keys: (string | number)[];
  problems: Problem[];
}

type Test = (value: unknown) => boolean;
type Check = (value: unknown, walk: Walk) => void;

const KEYWORDS = new Set(
  `type const enum anyOf minimum maximum exclusiveMinimum exclusiveMaximum minLength maxLength pattern items minItems
  maxItems properties required patternProperties additionalProperties title description default examples deprecated
  $id`.split(/\s+/),
);

const compiled = new WeakMap<object, Check>();

/** At most MAX_PROBLEMS. A missing or unknown field has the pointer of that field. */
export function schemaProblems(schema: object, value: unknown, pointerPrefix = ''): Problem[] {
  const check = compiled.get(schema) ?? compile(schema);
  compiled.set(schema, check);
  const walk: Walk = { keys: [], problems: [] };
  check(value, walk);
  return walk.problems.map(({ pointer, detail }) => ({ pointer: pointerPrefix + pointer, detail }));
}

function report(walk: Walk, detail: () => string, key?: string): void {
  if (walk.problems.length >= MAX_PROBLEMS) return;
  walk.problems.push({ pointer: pointerOf(key === undefined ? walk.keys : [...walk.keys, key]), detail: detail() });
}

function refuse(walk: Walk, schema: JsonSchema, value: unknown): void {
  report(walk, () => `${quote(value)} is not allowed; expected ${allowedBy(schema)}`);
}

function compile(schema: JsonSchema): Check {
  for (const keyword of Object.keys(schema)) {
    if (!KEYWORDS.has(keyword)) throw new Error(`The schema keyword ${keyword} is not supported`);
  }
  if (schema.anyOf) return compileUnion(schema, schema.anyOf);
  if (schema.type === 'array') return compileArray(schema);
  if (schema.type === 'object') return compileObject(schema);
  const accepts = scalarTest(schema);
  return (value, walk) => {
    if (!accepts(value)) refuse(walk, schema, value);
  };
}

function scalarTest(schema: JsonSchema): Test {
  const choices = 'const' in schema ? [schema.const] : schema.enum;
  if (choices) return (value) => choices.includes(value);
  switch (schema.type) {
    case 'number':
    case 'integer': {
      const { minimum = -Infinity, maximum = Infinity } = schema;
      const { exclusiveMinimum: above = -Infinity, exclusiveMaximum: below = Infinity } = schema;
      const whole = schema.type === 'integer';
      return (x) =>
        typeof x === 'number' && x >= minimum && x <= maximum && x > above && x < below && (!whole || x % 1 === 0);
    }
    case 'string': {
      const { minLength = 0, maxLength = Infinity } = schema;
      const pattern = schema.pattern === undefined ? undefined : new RegExp(schema.pattern, 'u');
      return (x) =>
        typeof x === 'string' && x.length >= minLength && x.length <= maxLength && pattern?.test(x) !== false;
    }
    case 'boolean':
      return (value) => typeof value === 'boolean';
    case 'null':
      return (value) => value === null;
    case undefined:
      return () => true;
    default:
      throw new Error(`The schema type ${schema.type} is not supported`);
  }
}

/** Where one branch got inside the value, as a series' list does, its problems are the ones that help. */
function compileUnion(schema: JsonSchema, branches: JsonSchema[]): Check {
  const checks = branches.map(compile);
  return (value, walk) => {
    let inside: Problem[] | undefined;
    for (const check of checks) {
      const trial: Walk = { keys: [], problems: [] };
      check(value, trial);
      if (trial.problems.length === 0) return;
      if (trial.problems.every(({ pointer }) => pointer !== '')) inside ??= trial.problems;
    }
    if (!inside) return refuse(walk, schema, value);
    const prefix = pointerOf(walk.keys);
    for (const { pointer, detail } of inside.slice(0, MAX_PROBLEMS - walk.problems.length)) {
      walk.problems.push({ pointer: prefix + pointer, detail });
    }
  };
}

function compileArray(schema: JsonSchema): Check {
  const { minItems = 0, maxItems = Infinity } = schema;
  const checkItem = compile(schema.items ?? {});
  const isSound = numbersTest(schema) ?? numberListsTest(schema);
  return (value, walk) => {
    if (isSound?.(value)) return;
    if (!Array.isArray(value) || value.length < minItems || value.length > maxItems) return refuse(walk, schema, value);
    const depth = walk.keys.push(0) - 1;
    let index = 0;
    for (const item of value) {
      walk.keys[depth] = index++;
      checkItem(item, walk);
    }
    walk.keys.pop();
  };
}

/** Nearly all of a session is lists of numbers, and lists of those. These two pass a sound one without a walk. */
function numbersTest({ type, items, minItems = 0, maxItems = Infinity }: JsonSchema): Test | undefined {
  if (type !== 'array' || items?.type !== 'number' || items.anyOf || items.enum || 'const' in items) return undefined;
  const { minimum = -Infinity, maximum = Infinity } = items;
  const { exclusiveMinimum: above = -Infinity, exclusiveMaximum: below = Infinity } = items;
  return (value) => {
    if (!Array.isArray(value) || value.length < minItems || value.length > maxItems) return false;
    for (let k = 0; k < value.length; k++) {
      const x: unknown = value[k];
      if (!(typeof x === 'number' && x >= minimum && x <= maximum && x > above && x < below)) return false;
    }
    return true;
  };
}

function numberListsTest({ items, minItems = 0, maxItems = Infinity }: JsonSchema): Test | undefined {
  const isSound = items && !items.anyOf ? numbersTest(items) : undefined;
  if (!isSound) return undefined;
  return (value) => {
    if (!Array.isArray(value) || value.length < minItems || value.length > maxItems) return false;
    for (let k = 0; k < value.length; k++) if (!isSound(value[k])) return false;
    return true;
  };
}

function compileObject(schema: JsonSchema): Check {
  const { properties = {}, required = [], additionalProperties = true } = schema;
  const fields = new Map(Object.entries(properties).map(([name, field]) => [name, compile(field)]));
  const patterns = Object.entries(schema.patternProperties ?? {}).map(([pattern, field]) => ({
    pattern: new RegExp(pattern, 'su'),
    check: compile(field),
  }));
  const checkOther = additionalProperties && compile(additionalProperties === true ? {} : additionalProperties);
  const known = [...fields.keys()].join(', ');
  return (value, walk) => {
    if (!isRecord(value)) return refuse(walk, schema, value);
    for (const name of required) {
      if (value[name] === undefined) {
        report(walk, () => `${quote(name)} is missing; expected ${allowedBy(properties[name] ?? {})}`, name);
      }
    }
    for (const name of Object.keys(value)) {
      const field = fields.get(name);
      // JSON has no undefined, but a library's caller may write it for a field left out.
      if (field && value[name] === undefined) continue;
      const check = field ?? patterns.find(({ pattern }) => pattern.test(name))?.check ?? checkOther;
      if (check) {
        walk.keys.push(name);
        check(value[name], walk);
        walk.keys.pop();
      } else report(walk, () => `unknown field ${quote(name)}; the fields here are ${known}`, name);
    }
  };
}
