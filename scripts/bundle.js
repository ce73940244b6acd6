// Bundles the command and the threads that clear, in place. Loading their 200 modules one by one takes longer than
// clearing a small day. Each module keeps its own address, by which it finds worker threads' modules and the package's
// files, and each function that another thread looks up keeps its name.
import { readdir, readFile, rm } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { build } from 'esbuild';

const COMMAND = 'dist/cli/main.js';
const THREADS = ['dist/cli/clear/thread.js', 'dist/service/worker/solver-thread.js'];
const PART = 'part-';
// esbuild's own keepNames would also name every closure, each time that one is made.
const LOOKED_UP = /\b(task|procedure)\(import\.meta\.url, (\w+)\)/g;

const keepAddresses = (folder) => ({
  name: 'keep-addresses',
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, async ({ path }) => {
      const own = JSON.stringify(relative(folder, path).replaceAll('\\', '/'));
      const contents = (await readFile(path, 'utf8'))
        .replace(LOOKED_UP, '$1(import.meta.url, Object.defineProperty($2, "name", { value: "$2" }))')
        .replaceAll('import.meta.url', `new URL(${own}, import.meta.url).href`);
      return { contents };
    });
  },
});

function bundle(entry, options = {}) {
  return build({
    entryPoints: [entry],
    outdir: dirname(entry),
    allowOverwrite: true,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    logLevel: 'warning',
    plugins: [keepAddresses(dirname(entry))],
    ...options,
  });
}

for (const name of await readdir(dirname(COMMAND))) if (name.startsWith(PART)) await rm(join(dirname(COMMAND), name));
// In parts, so that no command loads another's modules.
await bundle(COMMAND, { splitting: true, chunkNames: `${PART}[name]-[hash]` });
for (const thread of THREADS) await bundle(thread);
