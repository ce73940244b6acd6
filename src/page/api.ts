// Reads from the service, with the viewer's key if there is one.

const KEY_ITEM = 'dayahead.key';
const TIMEOUT_MS = 8_000;
/** The service may first have to open a large session. */
export const REPORT_TIMEOUT_MS = 120_000;

/** The service refused, or with status 0 did not answer. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export function hasKey(): boolean {
  return sessionStorage.getItem(KEY_ITEM) !== null;
}

export function setKey(key: string | null): void {
  if (key === null) sessionStorage.removeItem(KEY_ITEM);
  else sessionStorage.setItem(KEY_ITEM, key);
}

function silent(): never {
  throw new ApiError(0, 'The service does not answer.');
}

/** The path is relative, so that the page also works under a proxy's prefix. */
async function request(path: string, timeoutMs: number): Promise<Response> {
  const key = sessionStorage.getItem(KEY_ITEM);
  const response = await fetch(path, {
    // Encoded, since fetch throws on a header that is not Latin-1, and a mistyped key should simply be refused.
    headers: key === null ? {} : { authorization: `Bearer ${encodeURI(key)}` },
    cache: 'no-store',
    signal: AbortSignal.timeout(timeoutMs),
  }).catch(silent);
  if (response.ok) return response;
  const problem: { detail?: string } | null = await response.json().catch(() => null);
  throw new ApiError(response.status, problem?.detail ?? `The service answered with status ${response.status}.`);
}

export async function get<T>(path: string, timeoutMs = TIMEOUT_MS): Promise<T> {
  return (await request(path, timeoutMs)).json().catch(silent);
}

export async function download(path: string): Promise<Blob> {
  return (await request(path, REPORT_TIMEOUT_MS)).blob().catch(silent);
}
