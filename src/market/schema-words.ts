// The part of JSON Schema that our contracts use, and how to say in words what a schema allows.
import { quote } from './pointer.js';

export interface JsonSchema {
  type?: string;
  const?: unknown;
  enum?: unknown[];
  anyOf?: JsonSchema[];
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  minLength?: number;
  maxLength?: number;
  pattern?: string;
  items?: JsonSchema;
  minItems?: number;
  maxItems?: number;
  properties?: Record<string, JsonSchema>;
  required?: string[];
  patternProperties?: Record<string, JsonSchema>;
  additionalProperties?: boolean | JsonSchema;
}

export function allowedBy(schema: JsonSchema): string {
  if (schema.anyOf) return schema.anyOf.map(allowedBy).join(', or ');
  if ('const' in schema) return quote(schema.const);
  if (schema.enum) return `${schema.enum.length > 1 ? 'one of ' : ''}${schema.enum.map(quote).join(', ')}`;
  switch (schema.type) {
    case 'number':
      return `a finite number${range(schema)}`;
    case 'integer':
      return `a whole number${range(schema)}`;
    case 'string': {
      const pattern = schema.pattern ? ` matching ${schema.pattern}` : '';
      return `a string${size(schema.minLength, schema.maxLength, 'characters')}${pattern}`;
    }
    case 'array':
      return `a list${size(schema.minItems, schema.maxItems, 'entries')}`;
    case 'object':
      return 'an object';
    case 'boolean':
      return 'true or false';
    default:
      return schema.type ?? 'any value';
  }
}

function range({ minimum, maximum, exclusiveMinimum, exclusiveMaximum }: JsonSchema): string {
  if (minimum !== undefined && maximum !== undefined) return ` from ${minimum} to ${maximum}`;
  const bounds = { 'of at least': minimum, above: exclusiveMinimum, 'up to': maximum, below: exclusiveMaximum };
  return Object.entries(bounds)
    .filter(([, bound]) => bound !== undefined)
    .map(([words, bound]) => ` ${words} ${bound}`)
    .join(' and');
}

function size(least: number | undefined, most: number | undefined, unit: string): string {
  if (most !== undefined) return least === most ? ` of ${most} ${unit}` : ` of ${least ?? 0} to ${most} ${unit}`;
  return least ? ` of ${least} or more ${unit}` : '';
}
