import { execFile } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { generateSource } from 'oazapfts';
import t from 'tap';
import { operationsOf } from '../support/every-request.js';
import { startService } from '../support/service.js';

const { api, as, url } = await startService(t, { keys: true });
const description = (await api.get('/openapi.json')).json;
const operations = operationsOf(description);

function* partsOf(value) {
  if (typeof value !== 'object' || value === null) return;
  yield value;
  for (const part of Object.values(value)) yield* partsOf(part);
}

t.test('every operation has an id of its own', async (t) => {
  const ids = operations.map(({ operationId }) => operationId);
  const unfit = operations.filter(
    ({ operationId: id }, k) => !/^[a-z][A-Za-z]+$/.test(id ?? '') || ids.indexOf(id) < k,
  );
  t.same(
    unfit.map(({ method, path }) => `${method} ${path}`),
    [],
  );
});

t.test('every object has a name; those of answers are open, and those of requests closed', async (t) => {
  const objectsIn = (value) => [...partsOf(value)].filter(({ type, properties }) => type === 'object' && properties);
  t.same(objectsIn(description.paths), []);
  t.hasProps(description.components.schemas, ['Session', 'Zone', 'Block', 'Result', 'ZoneResult', 'Problem']);
  const closedness = (part) => [
    ...new Set(objectsIn(operations.map((one) => one[part])).map((one) => one.additionalProperties)),
  ];
  t.same(closedness('responses'), [undefined]);
  t.same(closedness('requestBody'), [false]);
});

t.test('each error code is listed under some operation', async (t) => {
  const listed = JSON.stringify(
    operations.map(({ responses }) => Object.values(responses).map((one) => one.description)),
  );
  t.same(
    description.components.schemas.Problem.properties.code.enum.filter((code) => !listed.includes(`\`${code}\``)),
    [],
  );
});

t.test('a generated TypeScript client plays a day', async (t) => {
  const directory = t.testdir();
  const here = (path) => fileURLToPath(new URL(path, import.meta.url));
  writeFileSync(join(directory, 'client.ts'), await generateSource(description, {}));
  copyFileSync(here('client/day.ts'), join(directory, 'day.ts'));
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', types: [], skipLibCheck: true };
  writeFileSync(join(directory, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  const compiled = promisify(execFile)(process.execPath, [
    here('../../node_modules/typescript/bin/tsc'),
    '-p',
    directory,
  ]);
  t.equal((await compiled.catch((failure) => failure)).stdout, '');

  const { playDay } = await import(pathToFileURL(join(directory, 'day.js')));
  const keys = { operator: api.key, nemo: (await as('nemo', 'ALPHA')).key, tso: (await as('tso', 'GRID')).key };
  t.same(await playDay(url, keys), {
    statuses: [200, 304],
    receipt: 'order-book',
    refusals: ['precondition-failed', 'gate-closed'],
    status: 'completed',
    prices: [20, 70],
    flow: 120,
    reported: 70,
    reason: 'marginal-order',
  });
});
