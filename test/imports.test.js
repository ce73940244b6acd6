import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import t from 'tap';

const SOURCE = fileURLToPath(new URL('../src', import.meta.url));
const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?'(\.[^']*)\.js'/g;

/** File → the files that it imports, for their types too. */
function importGraph() {
  const files = readdirSync(SOURCE, { recursive: true }).filter((file) => file.endsWith('.ts'));
  const importsOf = (file) =>
    [...readFileSync(join(SOURCE, file), 'utf8').matchAll(RELATIVE_IMPORT)].map(([, path]) =>
      join(dirname(file), `${path}.ts`),
    );
  return new Map(files.map((file) => [file, importsOf(file)]));
}

function cyclesIn(graph) {
  const cycles = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(' → '));
    else if (!done.has(file)) {
      for (const imported of graph.get(file) ?? []) visit(imported, [...path, file]);
      done.add(file);
    }
  };
  for (const file of graph.keys()) visit(file, []);
  return cycles;
}

t.test('a cycle is found and named', async (t) => {
  const graph = new Map(Object.entries({ a: ['b', 'd'], b: ['c', 'd'], c: ['b'], d: [] }));
  t.same(cyclesIn(graph), ['b → c → b']);
});

t.test('no source file imports itself, however indirectly', async (t) => {
  const graph = importGraph();
  t.ok(graph.get(join('solver', 'convex.ts')).includes(join('solver', 'program.ts')));
  t.same(cyclesIn(graph), []);
});
