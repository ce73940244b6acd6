// Bundles the threads that clear, the command's and the service's, in place. Loading their 200 modules one by one takes
// longer than clearing a small day. Each module keeps its own address, by which it finds worker threads' modules and the
// package's files.
import { readFile } from 'node:fs/promises';
import { dirname, relative, resolve } from 'node:path';
import { build } from 'esbuild';

const ENTRIES = ['dist/cli/clear/thread.js', 'dist/service/worker/solver-thread.js'].map((path) => resolve(path));

const keepAddresses = (entry) => ({
  name: 'keep-addresses',
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, async ({ path }) => {
      const own = JSON.stringify(relative(dirname(entry), path).replaceAll('\\', '/'));
      const text = await readFile(path, 'utf8');
      return { contents: text.replaceAll('import.meta.url', `new URL(${own}, import.meta.url).href`) };
    });
  },
});

for (const entry of ENTRIES) {
  await build({
    entryPoints: [entry],
    outfile: entry,
    allowOverwrite: true,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    logLevel: 'warning',
    plugins: [keepAddresses(entry)],
  });
}
