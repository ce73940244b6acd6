import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { dayahead } from '../support/cli.js';
import { outcomeOf, reportedDay } from '../support/reported-day.js';

const session = join(t.testdir(), 'session.json');
writeFileSync(session, JSON.stringify(reportedDay()));
const { result } = await outcomeOf(reportedDay());

const explain = (flags, input = result) =>
  dayahead(['explain', session, '-', ...flags.split(' ')], { input: JSON.stringify(input) });

t.test('dayahead explain', async (t) => {
  t.match(await explain('--order must-run'), {
    status: 0,
    stdout: /^The sell block must-run is accepted.*1000 - 50 \* 10 = 500\n/s,
  });
  t.match(JSON.parse((await explain('--border FR-DE --period 1 --json')).stdout), {
    reason: 'not-adverse',
    spread: 37,
  });
  t.match(
    (await explain('--zone FR --period 1 --nemo N1')).stdout,
    'is 60.00 EUR/MWh, because an order in FR is partly accepted',
  );
  t.match((await explain('--order rival-block')).stdout, 'because accepting it would lower the price of FR from 60.00');
  t.match(await explain('--zone FR'), { status: 2, stderr: 'ask one question' });
  t.match(await explain('--zone XX --period 1'), { status: 2, stderr: '--zone: unknown zone "XX"' });
  const forged = structuredClone(result);
  forged.zones[1].price[0] = 61;
  t.match(await explain('--zone FR --period 1', forged), { status: 1, stdout: /^$/, stderr: 'no valid result' });
});
