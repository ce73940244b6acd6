// A document with its ill-shaped values blanked out, so that the rest can still be checked for meaning.
import type { Problem } from '../errors.js';
import { keysOf } from '../pointer.js';

/** Any value may be missing, but one that is present has its schema's shape. */
export type Draft<T> = T extends (infer Item)[]
  ? (Draft<Item> | undefined)[]
  : T extends object
    ? { [Key in keyof T]?: Draft<T[Key]> }
    : T;

type Container = Record<string, unknown>;

/** Copies only the containers on the way to a fault; the document is left as it is. */
export function withoutFaults<T>(document: Container, faults: Problem[]): Draft<T> {
  const root = { ...document };
  const copies = new Set<unknown>();
  for (const { pointer } of faults) {
    const keys = keysOf(pointer);
    let parent = root;
    for (const key of keys.slice(0, -1)) {
      const child = parent[key] as Container;
      if (!copies.has(child)) parent[key] = Array.isArray(child) ? child.slice() : { ...child };
      parent = parent[key] as Container;
      copies.add(parent);
    }
    const last = keys[keys.length - 1];
    if (Object.hasOwn(parent, last)) parent[last] = undefined;
  }
  return root as Draft<T>;
}

/** The entries that are present, each with its pointer. */
export function located<T>(list: (T | undefined)[] | undefined, pointer: string): [T, string][] {
  const entries: [T, string][] = [];
  list?.forEach((item, index) => {
    if (item !== undefined) entries.push([item, `${pointer}/${index}`]);
  });
  return entries;
}

/** The list, if nothing in it is missing. */
export function whole<T>(list: (T | undefined)[] | undefined): T[] | undefined {
  return list?.every((item): item is T => item !== undefined) ? list : undefined;
}
