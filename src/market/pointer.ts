// JSON pointers (RFC 6901), and how a message quotes the value that one points at.

const MAX_QUOTED_LENGTH = 140;

export function childPointer(pointer: string, key: string | number): string {
  return `${pointer}/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

export function pointerOf(keys: (string | number)[]): string {
  return keys.reduce<string>(childPointer, '');
}

export function keysOf(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Short, on one line, and safe for any value. */
export function quote(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > MAX_QUOTED_LENGTH ? `${value.slice(0, MAX_QUOTED_LENGTH)}…` : value);
  }
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (isRecord(value)) return 'an object';
  return typeof value === 'function' || typeof value === 'bigint' ? `a ${typeof value}` : String(value);
}

/** The first few of some ids, to say what is allowed. */
export function quoteSome(values: Iterable<unknown>, most = 12): string {
  const shown: string[] = [];
  for (const value of values) {
    if (shown.length === most) return `${shown.join(', ')}, …`;
    shown.push(quote(value));
  }
  return shown.length > 0 ? shown.join(', ') : 'none';
}
