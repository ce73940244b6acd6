// Turns the routes' schemas into named ones. A request's stays closed, since an unknown field is refused.
// An answer's is opened, since answers may gain fields.
import { isDeepStrictEqual } from 'node:util';
import { pascalCase } from '../operations.js';
import { ANSWERS, REQUESTS } from './names.js';

export type Role = 'request' | 'answer';

export interface Schema {
  type?: string;
  enum?: unknown[];
  properties?: Record<string, Schema>;
  patternProperties?: Record<string, Schema>;
  additionalProperties?: boolean | Schema;
  items?: Schema;
  anyOf?: Schema[];
  $ref?: string;
}

function namesByContent(schemas: Record<string, object>, prefix: string = ''): [string, string][] {
  return Object.entries(schemas).map(([name, schema]) => [JSON.stringify(schema), prefix + name]);
}

function singular(name: string): string {
  return name.replace(/ies$/, 'y').replace(/(?<!s)s$/, '');
}

export class Components {
  readonly schemas: Record<string, Schema> = {};
  /** By content, because the schema builder copies a schema to make it optional. */
  readonly #names: Record<Role, Map<string, string>> = {
    request: new Map(namesByContent(REQUESTS)),
    answer: new Map([...namesByContent(REQUESTS, 'Stored'), ...namesByContent(ANSWERS)]),
  };

  /** The schema with a reference in place of each object in it. `fallback` names one that has no name of its own. */
  refer(schema: Schema, role: Role, fallback: string): Schema {
    const { properties, patternProperties, items, anyOf, enum: values } = schema;
    if (items) return { ...schema, items: this.refer(items, role, singular(fallback)) };
    if (anyOf) return { ...schema, anyOf: this.#alternatives(anyOf, role, fallback) };
    if (values) return { type: typeof values[0] === 'string' ? 'string' : 'integer', ...schema };
    if (patternProperties) {
      // Generators know a map only in this form.
      const additionalProperties = this.refer(Object.values(patternProperties)[0], role, singular(fallback));
      const { patternProperties: _, ...rest } = schema;
      return { ...rest, additionalProperties };
    }
    if (!properties) return schema;

    const name = this.#names[role].get(JSON.stringify(schema)) ?? fallback;
    const fields = Object.entries(properties).map(([field, part]) => [
      field,
      this.refer(part, role, name + pascalCase(field)),
    ]);
    const named = { ...schema, properties: Object.fromEntries(fields) };
    if (role === 'answer') delete named.additionalProperties;
    this.schemas[name] ??= named;
    if (!isDeepStrictEqual(this.schemas[name], named))
      throw new Error(`Two schemas are called ${name}; name one in names.ts`);
    return { $ref: `#/components/schemas/${name}` };
  }

  #alternatives(anyOf: Schema[], role: Role, fallback: string): Schema[] {
    const objects = anyOf.filter(({ properties }) => properties);
    return anyOf.map((one) =>
      this.refer(one, role, fallback + (objects.indexOf(one) > 0 ? objects.indexOf(one) + 1 : '')),
    );
  }
}
