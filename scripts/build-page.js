// Bundles the page twice: `main` for the service, and `file`, which `dayahead view` writes into one HTML file.
import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { buildAtlas } from './map/atlas.js';

const BUNDLED = ['uplot', 'd3-force', 'd3-quadtree', 'd3-dispatch', 'd3-timer', 'world-atlas'];
const licences = BUNDLED.map((name) => `${name}\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`);

await build({
  entryPoints: ['main.ts', 'file.ts', 'main.css', 'index.html', 'icon.svg'].map((name) => `src/page/${name}`),
  outdir: 'dist/page',
  bundle: true,
  minify: true,
  format: 'esm',
  loader: { '.html': 'copy', '.svg': 'copy' },
  define: { EUROPE: JSON.stringify(buildAtlas()) },
  footer: { js: `/* Includes:\n\n${licences.join('\n')}*/` },
  logLevel: 'warning',
});
