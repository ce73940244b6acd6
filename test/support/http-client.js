// A small client of the HTTP API, for tests.
import { Agent, request as httpRequest } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';

/** Its timeout closes idle connections only, long before the service would. */
const agent = new Agent({ keepAlive: true, timeout: 4_000 });

/** Not with fetch, whose many promises cost more under tap than the service's answer does. */
function exchange(url, options, body) {
  return new Promise((resolve, reject) => {
    const read = (response) => {
      const chunks = [];
      response.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
      response.on('end', () => resolve({ response, sent: Buffer.concat(chunks) }));
    };
    httpRequest(url, { ...options, agent }, read)
      .on('error', reject)
      .end(body);
  });
}

/** Polls until `look` gives something truthy, ever less often, so as not to slow what it waits for. */
export async function eventually(look, what = 'a condition', timeoutMs = 240_000) {
  const startedMs = Date.now();
  for (;;) {
    const found = await look();
    if (found) return found;
    const waitedMs = Date.now() - startedMs;
    if (waitedMs > timeoutMs) throw new Error(`Gave up waiting for ${what}`);
    await sleep(Math.min(20 + waitedMs / 10, 500));
  }
}

/** Asks as a careful client would: again, for as long as the answer is 503. */
export function persistently(ask) {
  return eventually(async () => {
    const answer = await ask();
    return answer.status !== 503 && answer;
  }, `an answer to ${ask}`);
}

/** Each call resolves to {status, headers, bytes, text, json}. A body that is not text or bytes is sent as JSON. */
export function clientOf(url, key) {
  async function request(method, path, body, headers = {}) {
    const asIs = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
    const content = asIs ? body : JSON.stringify(body);
    const usual = {
      'accept-encoding': 'gzip',
      ...(content === undefined
        ? {}
        : { 'content-type': 'application/json', 'content-length': Buffer.byteLength(content) }),
      ...(key ? { authorization: `Bearer ${key}` } : {}),
    };
    const { response, sent } = await exchange(url + path, { method, headers: { ...usual, ...headers } }, content);
    const bytes = sent.length > 0 && response.headers['content-encoding'] === 'gzip' ? gunzipSync(sent) : sent;
    const text = bytes.toString();
    const isJson = text !== '' && /json/.test(response.headers['content-type'] ?? '');
    return {
      status: response.statusCode,
      headers: new Headers(response.headers),
      bytes,
      text,
      json: isJson ? JSON.parse(text) : undefined,
    };
  }

  async function submit(session, query = '') {
    const { status, text, json } = await request('POST', `/v1/sessions${query}`, session);
    if (status !== 202) throw new Error(`The post was answered ${status}: ${text}`);
    return json.id;
  }

  function until(id, accepts) {
    return eventually(async () => {
      const { status, json } = await request('GET', `/v1/sessions/${id}`);
      return status === 200 && accepts(json) && json;
    }, `session ${id} to meet ${accepts}`);
  }

  return {
    url,
    key,
    request,
    get: (path, headers) => request('GET', path, undefined, headers),
    post: (path, body, headers) => request('POST', path, body, headers),
    put: (path, body, headers) => request('PUT', path, body, headers),
    patch: (path, body, headers) => request('PATCH', path, body, headers),
    delete: (path, headers) => request('DELETE', path, undefined, headers),
    /** These two resolve to the new session's id. */
    submit,
    open: (session) => submit(session, '?open=true'),
    /** These two resolve to the session's status. */
    until,
    finished: (id) => until(id, ({ status }) => ['completed', 'failed', 'cancelled'].includes(status)),
  };
}
