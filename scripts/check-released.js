// Clears sessions with a released build, and has the current one verify the results and agree on the input hashes.
//
//   node scripts/check-released.js RELEASE_FOLDER CASES_FOLDER…
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { hashMarket } from '../dist/auction/trail.js';
import { findCases } from '../dist/cli/cases/folder.js';
import { verify } from '../dist/index.js';
import { readMarket } from '../dist/market/read.js';

const [release, ...folders] = process.argv.slice(2);
if (!release) {
  console.error('Usage: node scripts/check-released.js RELEASE_FOLDER CASES_FOLDER…');
  process.exit(2);
}
const released = await import(pathToFileURL(resolve(release, 'dist/index.js')));

const examples = ['two-zones.json', 'reports.json'].map((name) => ({
  name,
  load: () => ({ session: JSON.parse(readFileSync(new URL(`../examples/${name}`, import.meta.url), 'utf8')) }),
}));
const cases = [...examples, ...(await Promise.all(folders.map((folder) => findCases(folder)))).flat()];
let failed = 0;
for (const { name, load } of cases) {
  const { session } = await load();
  const { result, audit } = await released.clear(session, { timeLimitSeconds: 5 });
  const faults = (await verify(session, result)).map(({ rule, where }) => `${rule} at ${where}`);
  if (hashMarket(readMarket(session)) !== audit.inputSha256) faults.push('another input hash');
  console.log(faults.length > 0 ? `FAIL ${name}: ${faults.slice(0, 3).join('; ')}` : `ok   ${name}`);
  failed += Number(faults.length > 0);
}
console.log(`${cases.length - failed} passed, ${failed} failed`);
process.exitCode = Number(failed > 0);
