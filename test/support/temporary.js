import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const made = [];
process.on('exit', () => {
  for (const path of made) rmSync(path, { recursive: true, force: true });
});

/** Removed when the process ends, and so after every teardown that may still write to it. */
export function temporaryDirectory() {
  made.push(mkdtempSync(join(tmpdir(), 'dayahead-')));
  return made.at(-1);
}
