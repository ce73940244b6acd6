// Solves a session's textbook LP relaxation, as a process of its own so that it is measured as we are.
import { EXIT, readArguments } from '../dist/cli/command.js';
import { readJson } from '../dist/cli/input.js';
import { print } from '../dist/cli/output.js';
import { readMarket } from '../dist/market/read.js';
import { loadSolver } from '../dist/solver/highs.js';
import { runScript } from './script.js';
import { solveTextbook } from './textbook-model.js';

await runScript('Usage: node dist-bench/textbook.js SESSION\n', async (args) => {
  const { positionals } = readArguments(args, ['SESSION'], {});
  const market = readMarket(await readJson(positionals[0]));
  await print(`${JSON.stringify(solveTextbook(await loadSolver(), market))}\n`);
  return EXIT.done;
});
