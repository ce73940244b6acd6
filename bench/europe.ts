// Prints a synthetic all-Europe session.
import { EXIT, readArguments, UsageError } from '../dist/cli/command.js';
import { writeOutput } from '../dist/cli/output.js';
import { MTUS } from '../dist/market/calendar.js';
import { DEFAULT_SETTINGS } from './europe/day.js';
import { europeSession } from './europe/session.js';
import { readCount, runScript } from './script.js';

const HELP = `Usage: npm run -s europe -- [--seed 1] [--mtu 15] [--segments 100] [--blocks 5000] [--complex 80]
                          [--steps-only] [--stressed] [--long-term] [--storage 0] [--out FILE]

Prints a synthetic all-Europe session. The map is real; every number is made up.

  --segments N   of each curve, in a zone of middling size
  --steps-only   no sloped segments
  --stressed     adds scarcity in three zones, negative prices at noon, tariffs, minimum stable flows,
                 classic complex orders and an intuitive region
  --long-term    adds long-term allocations on every border of Core
  --storage N    adds storage orders
`;

await runScript(HELP, async (args) => {
  const text = { type: 'string' } as const;
  const flag = { type: 'boolean', default: false } as const;
  const sizes = { seed: text, mtu: text, segments: text, blocks: text, complex: text, storage: text };
  const { values } = readArguments(args, [], {
    ...sizes,
    'steps-only': flag,
    stressed: flag,
    'long-term': flag,
    out: text,
  });
  const size = (name: keyof typeof sizes): number =>
    readCount(`--${name}`, values[name] ?? `${DEFAULT_SETTINGS[name]}`);
  const mtu = MTUS.find((minutes) => minutes === size('mtu'));
  if (!mtu) throw new UsageError(`--mtu ${values.mtu} is not allowed; expected one of ${MTUS.join(', ')}`);
  const session = europeSession({
    seed: size('seed'),
    mtu,
    segments: size('segments'),
    blocks: size('blocks'),
    complex: size('complex'),
    stepsOnly: values['steps-only'],
    stressed: values.stressed,
    longTerm: values['long-term'],
    storage: size('storage'),
  });
  await writeOutput(values.out ?? '-', `${JSON.stringify(session)}\n`);
  return EXIT.done;
});
