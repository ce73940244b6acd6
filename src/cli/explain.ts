// dayahead explain: why a price, an order or a flow came out as it did.
import { tryOutWith } from '../auction/try-out.js';
import { InputError } from '../market/errors.js';
import { quote, quoteSome } from '../market/pointer.js';
import { readMarket } from '../market/read.js';
import type { Result } from '../market/result.js';
import { type Explanation, explain, type Question } from '../reports/explain/explain.js';
import { digits } from '../reports/explain/formula.js';
import { Outcome } from '../reports/outcome.js';
import { loadSolver } from '../solver/highs.js';
import { verifyResult } from '../verify/verify.js';
import { EXIT, readArguments, readNumber, UsageError } from './command.js';
import { blaming, readJson } from './input.js';
import { print } from './output.js';
import { counted, printable } from './text.js';

export const help = `Usage: dayahead explain SESSION RESULT --zone ID --period N
       dayahead explain SESSION RESULT --order ID [--zone ID]
       dayahead explain SESSION RESULT --border ID --period N

Says what set a price, why an order was accepted or rejected and what accepting it
would do, or what limits a flow: in one sentence, and then in steps that a calculator
can check.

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
  const { positionals, values: flags } = readArguments(args, ['SESSION', 'RESULT'], FLAGS);
  const [sessionPath, resultPath] = positionals;
  const question = readQuestion(flags);
  const session = await readJson(sessionPath);
  const market = await blaming(sessionPath, () => readMarket(session));
  const nemos = new Set(market.books.map(({ nemo }) => nemo));
  if (flags.nemo !== undefined && !nemos.has(flags.nemo)) {
    throw new UsageError(`--nemo: unknown NEMO ${quote(flags.nemo)}; there are ${quoteSome(nemos)}`);
  }

  const result = await readJson(resultPath);
  const solver = await loadSolver();
  const violations = verifyResult(market, result, solver);
  if (violations.length > 0) {
    const { rule, where, detail } = violations[0];
    const found = `${counted(violations.length, 'violation')}; the first is ${rule} at ${where}: ${detail}`;
    process.stderr.write(`dayahead: ${printable(`${resultPath} is no valid result of this session (${found})`)}\n`);
    return EXIT.failed;
  }

  try {
    const outcome = new Outcome(market, result as Result);
    const answer = explain(outcome, question, ({ nemo }) => nemo === (flags.nemo ?? nemo), tryOutWith(solver, outcome));
    await print(flags.json ? `${JSON.stringify(answer)}\n` : describe(answer));
    return EXIT.done;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new UsageError(
      error.problems.map(({ pointer, detail }) => printable(`--${pointer.slice(1)}: ${detail}`)).join('\n'),
    );
  }
}
