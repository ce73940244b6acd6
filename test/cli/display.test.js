import t from 'tap';
import { ProgressDisplay } from '../../dist/cli/progress.js';
import { summarise } from '../../dist/cli/summary.js';

function shown(screen, events) {
  const written = [];
  const display = new ProgressDisplay({ ...screen, write: (text) => written.push(text) });
  for (const [elapsedSeconds, phase, welfare, upperBound] of events) {
    display.show({ phase, step: 0, welfare, upperBound, elapsedSeconds, secondsLeft: 60 - elapsedSeconds });
  }
  display.end();
  return written;
}

const EVENTS = [
  [0, 'read', null, null],
  [0.01, 'relax', null, 2e6],
  [1, 'search', 1998765, 2e6],
  [1.01, 'search', 1998766, 2e6],
  [6, 'search', 1999999, 2e6],
];

t.test('a log gets the start, the first result, and then a line every five seconds', async (t) => {
  t.strictSame(shown({}, EVENTS), [
    '0.0 s  read  60 s left\n',
    '1.0 s  search  59 s left  gap 1,235 EUR  welfare 1,998,765  bound 2,000,000\n',
    '6.0 s  search  54 s left  gap 1 EUR  welfare 1,999,999  bound 2,000,000\n',
  ]);
});

t.test('a terminal gets one line that is rewritten, never wraps, and is erased at the end', async (t) => {
  process.env.TERM = 'xterm';
  const lines = ['0.0 s  read', '0.0 s  relax', '1.0 s  search', '6.0 s  search', ''];
  t.strictSame(
    shown({ isTTY: true, columns: 14 }, EVENTS),
    lines.map((line) => `\r\u001b[K${line}`),
  );
});

t.test('the summary turns power into energy, and shows zones of different MTUs by the hour', async (t) => {
  const zone = (id, mtuMinutes, price, matchedBuy, matchedSell, curtailedBuy) => ({
    id,
    mtuMinutes,
    price,
    priceRounded: price,
    matchedBuy,
    matchedSell,
    netPosition: matchedSell.map((mw, period) => mw - matchedBuy[period]),
    curtailedBuy,
    curtailedSell: price.map(() => 0),
  });
  const blocks = [{ status: 'accepted' }, { status: 'paradoxically-rejected' }, { status: 'accepted' }];
  const result = {
    status: 'feasible',
    welfare: { total: 1234567.891, upperBound: 1234570 },
    zones: [zone('A', 30, [-10, 30], [0, 0], [1000, 3000], [0, 0]), zone('B\n', 60, [4000], [2000], [0], [5])],
    orderBooks: [{ blocks, flexibleOrders: [], complexOrders: [] }],
  };
  t.equal(
    summarise(result, { timing: { totalSeconds: 0.26 } }),
    String.raw`Mean price of each hour, EUR/MWh
hour      A   B\u000a
1     10.00  4,000.00

The day, in EUR/MWh and MWh
zone       lowest      mean   highest  bought   sold  net export  curtailed
A          -10.00     10.00     30.00       0  2,000       2,000          0
B\u000a  4,000.00  4,000.00  4,000.00   2,000      0      -2,000          5

orders  accepted  rejected  paradoxically rejected
blocks         2         0                       1

Welfare 1,234,567.89 EUR: feasible, within 2.11 EUR of the proven bound, in 0.3 s
`,
  );
});
