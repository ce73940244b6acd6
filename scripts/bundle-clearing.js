// Bundles the thread of `dayahead clear` in place. Loading its 200 modules one by one takes longer than clearing a
// small day. Each module keeps its own address, by which it finds worker threads' modules and the package's files.
import { readFile } from 'node:fs/promises';
import { dirname, relative, resolve } from 'node:path';
import { build } from 'esbuild';

const ENTRY = resolve('dist/cli/clear/thread.js');

const keepAddresses = {
  name: 'keep-addresses',
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, async ({ path }) => {
      const own = JSON.stringify(relative(dirname(ENTRY), path).replaceAll('\\', '/'));
      const text = await readFile(path, 'utf8');
      return { contents: text.replaceAll('import.meta.url', `new URL(${own}, import.meta.url).href`) };
    });
  },
};

await build({
  entryPoints: [ENTRY],
  outfile: ENTRY,
  allowOverwrite: true,
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  logLevel: 'warning',
  plugins: [keepAddresses],
});
