// A generated session, with the result and version 1 audit trail that release 0.1.0 made of it.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { fromRoot } from './cli.js';

export const releasedPath = (name) => fromRoot(`test/fixtures/release-0.1.0/${name}.json.gz`);

export function released() {
  const text = (name) => gunzipSync(readFileSync(releasedPath(name))).toString();
  const [session, result, audit] = ['session', 'result', 'audit'].map((name) => JSON.parse(text(name)));
  return { session, result, audit, resultJson: text('result') };
}

/** Generated sessions in which that release's rules restricted the solution, each as {name, session, result, audit}. */
export function releasedWithRestrictions() {
  const text = gunzipSync(readFileSync(fromRoot('test/fixtures/release-0.1.0/restricted.jsonl.gz'))).toString();
  return text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}
