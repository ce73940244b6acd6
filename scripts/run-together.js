// node scripts/run-together.js FILE…
// Runs test files one after another in this process, where they share loaded modules, HiGHS and a browser.
import { pathToFileURL } from 'node:url';

const files = process.argv.slice(2);
// tap names its temporary folders after the arguments.
process.argv.splice(3);
const { default: t } = await import('tap');

/** Each file is loaded within a test, since tap may end as soon as it is idle. Its own tests queue up behind that one. */
function runFrom(index) {
  const file = files[index];
  t.test(`load ${file}`, async () => {
    const startedMs = performance.now();
    try {
      await import(pathToFileURL(file));
    } finally {
      t.test(`end ${file}`, async (end) => {
        end.comment(`seconds: ${((performance.now() - startedMs) / 1000).toFixed(1)}`);
        if (index + 1 < files.length) runFrom(index + 1);
      });
    }
  });
}

runFrom(0);
