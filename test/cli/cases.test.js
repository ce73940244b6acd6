import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import t from 'tap';
import { differences } from '../../dist/cli/cases/expected.js';
import { dayahead, fromRoot } from '../support/cli.js';

const { session } = JSON.parse(readFileSync(fromRoot('test/cases/small.jsonl'), 'utf8').split('\n')[0]);

const result = {
  welfare: { total: 1000, upperBound: 1200 },
  zones: [{ id: 'A', price: [50, 60], netPosition: [7, 0], matchedBuy: [3, 0], matchedSell: [10, 0] }],
  hubs: [{ zone: 'A', nemo: 'N', netPosition: [7, 0] }],
  lines: [{ id: 'AB', flow: [7, 0] }],
  flowBased: [{ id: 'R', constraints: [{ id: 'X', period: 2, shadowPrice: 4 }] }],
  orderBooks: [
    { blocks: [{ id: 'k', ratio: 0.5, status: 'accepted' }], flexibleOrders: [{ id: 'twice' }], complexOrders: [] },
    { blocks: [], flexibleOrders: [], complexOrders: [{ id: 'c', status: 'rejected' }, { id: 'twice' }] },
  ],
};

t.test('each key passes at its tolerance and fails just beyond it', async (t) => {
  for (const [expectedWith, within, beyond] of [
    [(x) => ({ welfare: x }), 999, 998.99],
    [(x) => ({ prices: { A: [null, x] } }), 60.005, 60.006],
    [(x) => ({ netPositions: { A: [x] } }), 7.1, 7.11],
    [(x) => ({ matchedBuy: { A: [x] } }), 2.9, 2.89],
    [(x) => ({ matchedSell: { A: [x] } }), 10.1, 10.11],
    [(x) => ({ hubs: { 'A/N': [x] } }), 7.1, 7.11],
    [(x) => ({ flows: { AB: [x] } }), 6.9, -7],
    [(x) => ({ shadowPrices: { 'R/X/2': x } }), 4.005, 4.006],
    [(x) => ({ ratios: { k: x } }), 0.5001, 0.5002],
    [(x) => ({ statuses: { k: 'accepted', c: x } }), 'rejected', 'paradoxically-rejected'],
  ]) {
    t.strictSame(differences(expectedWith(within), result), []);
    t.strictSame(differences(expectedWith(null), result), []);
    t.match(differences(expectedWith(beyond), result), { length: 1, 0: `expected ${beyond}, got` });
  }
});

t.test('welfareAtLeast is a floor, and the bound has to cover either welfare', async (t) => {
  for (const welfareAtLeast of [null, 0, 1001]) t.strictSame(differences({ welfareAtLeast }, result), []);
  t.strictSame(differences({ welfareAtLeast: 1001.01 }, result), ['welfare: expected at least 1001.01, got 1000']);
  for (const key of ['welfare', 'welfareAtLeast']) {
    t.equal(differences({ [key]: 1201 }, result).length, 1);
    t.equal(differences({ [key]: 1201.01 }, result)[1], 'upperBound: expected at least 1201.01, got 1200');
  }
});

t.test('a file runs its own cases alone', async (t) => {
  const line = (name, welfareAtLeast) => JSON.stringify({ name, session, expected: { welfareAtLeast } });
  const cwd = t.testdir({
    'a.jsonl': line('reached', 596000),
    'b.jsonl': line('missed', 597000),
    'pair.session.json.gz': gzipSync(JSON.stringify(session)),
    'pair.expected.json': '{}',
    'notes.txt': 'not a case',
  });
  for (const [file, expected] of [
    ['a.jsonl', { status: 0, stdout: /^ok +reached .*\n1 passed, 0 failed\n$/ }],
    ['pair.expected.json', { status: 0, stdout: /^ok +pair .*\n1 passed, 0 failed\n$/ }],
    ['notes.txt', { status: 2, stderr: /notes.txt holds no cases/ }],
  ]) {
    t.match(await dayahead(['cases', file], { cwd }), expected, file);
  }
});

t.test('an expectation that cannot be checked is a difference', async (t) => {
  t.strictSame(differences({ prices: { A: [50, 60, 70], B: [] }, statuses: { twice: 'accepted' } }, result), [
    'prices A, period 3: expected 70, got nothing',
    'prices B: the result has 0 entries of that name, not 1',
    'statuses twice: the result has 2 entries of that name, not 1',
  ]);
});

t.test('a folder gets a line for each case, and a broken case fails alone', async (t) => {
  const line = (name, expected, more) => JSON.stringify({ name, session, expected, ...more });
  const folder = t.testdir({
    'a.jsonl': [
      line('right', { prices: { A: [50] } }),
      line('wrong', { prices: { A: [51] } }),
      '',
      line('misspelt', { price: { A: [50] } }),
      line('invalid', {}, { session: {} }),
      '{',
    ].join('\r\n'),
    'pair.session.json.gz': gzipSync(JSON.stringify(session)),
    'pair.expected.json': '{"welfare": 596500}',
    'single.session.json': JSON.stringify(session),
    'notes.txt': 'not a case',
  });
  const { status, stdout } = await dayahead(['cases', folder]);
  t.equal(status, 1);
  t.strictSame(
    [...stdout.matchAll(/^(ok|FAIL) +(\S+)/gm)].map(([, verdict, name]) => `${verdict} ${name}`),
    ['ok right', 'FAIL wrong', 'FAIL misspelt', 'FAIL invalid', 'FAIL a.jsonl:6', 'ok pair', 'FAIL single'],
  );
  t.match(stdout, /prices A, period 1: expected 51, got 50\n.*unknown field "price".*single.expected.json/s);
  t.match(stdout, /\n2 passed, 5 failed\n$/);
});

t.test('all passing is status 0, and no cases at all status 2', async (t) => {
  const cwd = t.testdir({
    empty: {},
    good: { 'a.jsonl': JSON.stringify({ name: 'x', session, expected: { welfare: 596500 } }) },
  });
  t.match(await dayahead(['cases', 'good'], { cwd }), { status: 0, stdout: /\n1 passed, 0 failed\n$/ });
  t.match(await dayahead(['cases', 'empty'], { cwd }), { status: 2, stderr: /holds no cases/ });
  t.match(await dayahead(['cases', 'absent'], { cwd }), { status: 2, stderr: /no such file or directory/ });
});
