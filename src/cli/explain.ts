// dayahead explain: why a price, an order or a flow came out as it did.
import { explainOutcome } from '../auction/answers.js';
import type { Explanation, Question } from '../reports/explain/explain.js';
import { digits } from '../reports/explain/formula.js';
import { EXIT, readArguments, readNumber, UsageError } from './command.js';
import { blamingFlags, readOutcome } from './outcome.js';
import { print } from './output.js';
import { IMPORT_HELP, TABLE_FLAGS } from './session.js';
import { printable } from './text.js';

export const help = `Usage: dayahead explain SESSION… RESULT --zone ID --period N
       dayahead explain SESSION… RESULT --order ID [--zone ID]
       dayahead explain SESSION… RESULT --border ID --period N

Says what set a price, why an order was accepted or rejected and what accepting it
would do, or what limits a flow: in one sentence, and then in steps that a calculator
can check.
${IMPORT_HELP}

  --zone ID     the zone of the price or of the order
  --period N    from 1, in the MTU of the zone or border
  --order ID    the order
  --border ID   a line's id, or two zones joined by a hyphen
  --nemo NAME   answer as this NEMO is answered: with no other's orders
  --json        print JSON, as the HTTP routes do

Exit status 1: the result breaks the market rules, so no explanation of it would be true.`;

const text = { type: 'string' } as const;
const FLAGS = { zone: text, period: text, order: text, border: text, nemo: text, json: { type: 'boolean' } } as const;

function readQuestion(flags: Partial<Record<'zone' | 'period' | 'order' | 'border', string>>): Question {
  const { zone, order, border } = flags;
  const period = readNumber('--period', flags.period, 'above 0');
  if (order !== undefined && border === undefined && period === undefined) return { about: 'order', order, zone };
  if (order === undefined && period !== undefined) {
    if (zone !== undefined && border === undefined) return { about: 'price', zone, period };
    if (border !== undefined && zone === undefined) return { about: 'flow', border, period };
  }
  throw new UsageError('ask one question: --zone with --period, or --order, or --border with --period (see --help)');
}

function describe({ summary, steps }: Explanation): string {
  const lines = steps.flatMap(({ text, formula, value = 0 }) => {
    const working = formula?.includes(' ') ? `${formula} = ${digits(value)}` : digits(value);
    return formula === undefined ? [`  ${text}`] : [`  ${text}`, `      ${working}`];
  });
  return `${[summary, '', ...lines].map(printable).join('\n')}\n`;
}

export async function run(args: string[]): Promise<number> {
  const { positionals, values: flags } = readArguments(args, ['SESSION…', 'RESULT'], { ...FLAGS, ...TABLE_FLAGS });
  const question = readQuestion(flags);
  const outcome = await readOutcome(positionals, { ...flags, zone: undefined });
  const answer = await blamingFlags(() => explainOutcome(outcome, question, flags.nemo));
  await print(flags.json ? `${JSON.stringify(answer)}\n` : describe(answer));
  return EXIT.done;
}
