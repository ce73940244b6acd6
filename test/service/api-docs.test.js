// Runs the shell examples of docs/api.md as they are written, and holds them to the outputs in their comments.
import { execFile, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import t from 'tap';
import { MAIN } from '../support/cli.js';
import { startService } from '../support/service.js';

const missing = ['bash', 'curl', 'jq'].filter((tool) => spawnSync(tool, ['--version']).status !== 0);
const needsTools = { skip: missing.length === 0 || process.env.CI === 'true' ? false : `${missing} is not installed` };

t.test('the day in docs/api.md', needsTools, async (t) => {
  const page = readFileSync(new URL('../../docs/api.md', import.meta.url), 'utf8');
  const examples = [...page.matchAll(/^```sh\n(.*?)^```/gms)].map(([, code]) => code).join('');
  const promised = [...examples.matchAll(/ {4}# (.*)$/gm)].map(([, output]) => output);
  const script = `npx() { "${process.execPath}" "${MAIN}" "\${@:2}"; }
    ${examples.replace(/^(.*) {4}# .*$/gm, 'echo; echo SHOWN $($1)')}`;

  const { url, config } = await startService(t);
  const env = { PATH: process.env.PATH, API: url, DATA_DIR: config.dataDir, TMPDIR: config.dataDir };
  const { stdout } = await promisify(execFile)('bash', ['-e', '-f', '-o', 'pipefail', '-c', script], { env });
  t.ok(promised.length > 0);
  t.same(
    [...stdout.matchAll(/^SHOWN ?(.*)$/gm)].map(([, output]) => output),
    promised,
  );
});
