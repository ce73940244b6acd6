// Measures `dayahead import` as a whole process, and checks that tables clear as the same orders do in JSON.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EXIT, readArguments, UsageError } from '../dist/cli/command.js';
import { print } from '../dist/cli/output.js';
import type { Result } from '../dist/market/result.js';
import { toCsv } from '../dist/reports/csv.js';
import { toWorkbook } from '../dist/reports/workbook.js';
import { europeSession } from './europe/session.js';
import { asTables } from './europe/tables.js';
import { measure, scriptPath } from './measure.js';
import { readCount, runScript } from './script.js';

const MAIN = scriptPath('../dist/cli/main.js');
const BUDGET = { rows: 1e6, cpuSeconds: 10, peakRssMb: 1000 };
/** Of the CPU time for each row, from a quarter of the rows to all of them. */
const MOST_GROWTH = 1.25;
const PRICE_TOLERANCE = 0.005;

const zone = (k: number): string => `Z${k % 40}`;
const side = (k: number): string => (Math.floor(k / 40) % 2 ? 'buy' : 'sell');
const period = (k: number): number => (Math.floor(k / 80) % 24) + 1;
const price = (k: number): string => (((k * 7919) % 300_000) / 100).toFixed(2);
const mw = (k: number): string => (((k * 104_729) % 9000) / 10 + 0.1).toFixed(1);
const german = (number: string): string => number.replace('.', ',').replace(/(\d)(\d{3},)/, '$1.$2');

/** The header, and row k. */
const SHAPES: Record<string, [string, (k: number) => unknown[]]> = {
  steps: ['zone,side,period,price,quantity', (k) => [zone(k), side(k), period(k), price(k), mw(k)]],
  named: [
    'zone,nemo,id,participant,side,period,price,quantity',
    (k) => [zone(k), 'N', `order-${k}`, `P${k % 997}`, side(k), period(k), price(k), mw(k)],
  ],
  german: [
    'Orders\n\nZone;Side;Period;Price;Quantity',
    (k) => [[zone(k), side(k).toUpperCase(), period(k), german(price(k)), german(mw(k))].join(';')],
  ],
  curves: [
    'zone,side,period,price,cumulativeQuantity',
    (k) => [
      zone(k),
      side(k),
      period(k),
      price(k),
      (side(k) === 'sell' ? Number(price(k)) : 3000 - Number(price(k))).toFixed(2),
    ],
  ],
  blocks: [
    'zone,id,type,side,period,price,quantity',
    (k) => [zone(k >> 3), `b${k >> 3}`, 'block', side(k >> 3), (k % 8) + 1, price(k >> 3), mw(k)],
  ],
};

const HELP = `Usage: npm run -s bench:import -- [--rows 1000000] [--shape NAME]
       npm run -s bench:import -- --europe

Imports CSV files of a quarter of the rows and of all, in each shape: ${Object.keys(SHAPES).join(', ')}.
Fails above ${BUDGET.cpuSeconds} s of CPU or ${BUDGET.peakRssMb} MB, or if the time grows faster than the rows.

  --europe   instead writes the hourly Europe as CSV and as xlsx, and compares their first result's prices with JSON's
`;

async function measureShape(name: string, rows: number, folder: string): Promise<boolean> {
  const [header, row] = SHAPES[name];
  const path = join(folder, 'orders.csv');
  const usages = [];
  for (const size of [Math.ceil(rows / 4), rows]) {
    writeFileSync(path, `${header}\n${Array.from({ length: size }, (_, k) => row(k).join()).join('\n')}\n`);
    const usage = measure(MAIN, ['import', path, '--day', '2026-03-11', '--out', join(folder, 'session.json')]);
    const { cpuSeconds, wallSeconds, peakRssMb } = usage;
    await print(
      `${name}, ${size} rows: ${cpuSeconds.toFixed(1)} s of CPU, ${wallSeconds.toFixed(1)} s, ${peakRssMb.toFixed(0)} MB\n`,
    );
    usages.push(usage);
  }
  const [quarter, all] = usages;
  const scale = Math.max(1, rows / BUDGET.rows);
  const isLinear = all.cpuSeconds <= 4 * quarter.cpuSeconds * MOST_GROWTH;
  return isLinear && all.cpuSeconds <= BUDGET.cpuSeconds * scale && all.peakRssMb <= BUDGET.peakRssMb * scale;
}

async function compareEurope(folder: string): Promise<boolean> {
  const { network, whole, sheets } = asTables(europeSession({ mtu: 60 }));
  const saved = (name: string, data: string | Uint8Array): string => {
    writeFileSync(join(folder, name), data);
    return join(folder, name);
  };
  const pricesOf = (paths: string[]): number[] => {
    const result: Result = JSON.parse(measure(MAIN, ['clear', ...paths, '--gap', '1e9']).stdout);
    return result.zones.flatMap((own) => own.price);
  };
  const expected = pricesOf([saved('whole.json', JSON.stringify(whole))]);
  const forms = {
    CSV: sheets.map(({ name, columns, rows }) => saved(`${name}.csv`, toCsv(columns, rows))),
    xlsx: [saved('orders.xlsx', await toWorkbook(sheets))],
  };
  let agree = true;
  for (const [form, paths] of Object.entries(forms)) {
    const prices = pricesOf([saved('network.json', JSON.stringify(network)), ...paths]);
    const most = Math.max(...expected.map((one, k) => Math.abs(one - prices[k])));
    const rows = sheets.reduce((total, sheet) => total + sheet.rows.length, 0);
    await print(`${form}, ${rows} rows: ${expected.length} prices differ from JSON's by at most ${most} EUR/MWh\n`);
    agree &&= most <= PRICE_TOLERANCE;
  }
  return agree;
}

await runScript(HELP, async (args) => {
  const flags = {
    rows: { type: 'string', default: `${BUDGET.rows}` },
    shape: { type: 'string' },
    europe: { type: 'boolean' },
  } as const;
  const { values } = readArguments(args, [], flags);
  if (values.shape !== undefined && !Object.hasOwn(SHAPES, values.shape))
    throw new UsageError(`unknown shape ${values.shape}`);
  const folder = mkdtempSync(join(tmpdir(), 'dayahead-import-'));
  try {
    if (values.europe) return (await compareEurope(folder)) ? EXIT.done : EXIT.failed;
    const failed: string[] = [];
    for (const name of values.shape ? [values.shape] : Object.keys(SHAPES)) {
      if (!(await measureShape(name, readCount('--rows', values.rows), folder))) failed.push(name);
    }
    if (failed.length > 0) await print(`Over the budget: ${failed.join(', ')}\n`);
    return failed.length > 0 ? EXIT.failed : EXIT.done;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
});
