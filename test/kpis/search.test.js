import t from 'tap';
import { schemaProblems } from '../../dist/market/schema.js';
import { Overview } from '../../dist/reports/kpis/overview-schema.js';
import { Kpis } from '../../dist/reports/kpis/schema.js';
import { Totals, totalKpis } from '../../dist/reports/kpis/totals.js';
import { summariseDay, zone } from '../support/worked-day.js';

const line = { id: 'AB', from: 'A', to: 'B', forward: 10, backward: 10 };
const session = { zones: [zone('A'), zone('B')], lines: [line] };

const slow = summariseDay(
  session,
  {
    status: 'feasible',
    welfare: { total: 990, upperBound: 1000, consumer: 600, producer: 350, congestionIncome: 40 },
    zones: { A: { price: [100], matchedBuy: [10], curtailedBuy: [2] } },
    lines: { AB: { flow: [-10] } },
  },
  {
    events: ['bound', 'incumbent', 'cut', 'incumbent'].map((kind, step) => ({ step, kind, detail: '' })),
    counts: { dive: 2, 'pro-rata': 5 },
    extensions: [
      { step: 1, seconds: 600, reason: 'no-valid-result' },
      { step: 2, seconds: 30, reason: 'requested' },
      { step: 3, seconds: 15, reason: 'requested' },
    ],
    stop: { reason: 'time-limit', step: 7 },
    timing: {
      totalSeconds: 90,
      firstResultSeconds: 71,
      phaseSeconds: { relaxation: 60, search: 30 },
      progress: [{ seconds: 71, welfare: 900, upperBound: 1010 }],
    },
  },
);
const quick = summariseDay(
  { ...session, deliveryDay: '2026-03-29' },
  { welfare: { total: 50, upperBound: 50 }, zones: { B: { price: [20], matchedBuy: [30] } } },
  { counts: { dive: 1 } },
);

t.test('the search is reported from the audit trail', async (t) => {
  t.has(slow.kpis, {
    time: { firstResultSeconds: 71, finalResultSeconds: 90, limitSeconds: 60, phaseSeconds: { relaxation: 60 } },
    extensions: { requested: 2, automatic: 1, seconds: 645 },
    search: { stopReason: 'time-limit', steps: 7 },
    welfare: { firstEur: 900, finalEur: 990, upperBoundEur: 1000, gapEur: 10, relativeGap: 0.01 },
    rules: { counts: { dive: 2, 'pro-rata': 5 }, events: { bound: 1, cut: 1, incumbent: 2 } },
  });
  t.strictSame(slow.overview.progress.at(-1), { seconds: 90, welfare: 990, upperBound: 1000 });
  t.has(quick.overview, { dayStart: '2026-03-28T23:00:00.000Z', dayMinutes: 1380 });
});

t.test('over several days, amounts add up and means are weighted again', async (t) => {
  t.has(totalKpis([slow.kpis, quick.kpis]), {
    days: 2,
    optimalDays: 1,
    time: { firstResultSeconds: { mean: 36, max: 71 }, finalResultSeconds: { mean: 46, max: 90 } },
    stopReasons: { 'gap-reached': 1, 'time-limit': 1 },
    welfare: { firstEur: 950, finalEur: 1040, gapEur: { mean: 5, max: 10 } },
    constraints: { lineCapacity: { defined: 2, binding: 1, definedHours: 47, bindingHours: 1 } },
    prices: { mean: (1000 + 600) / 40, max: 100, tradedMwh: 40 },
    curtailment: { buyMwh: 2, zones: ['A'] },
    convergence: { borderHours: 47, equalShare: 0.957447, meanSpread: 2.553192, maxSpread: 100 },
    paradoxicallyRejected: { all: { count: 0, meanPriceGap: null } },
    rules: { counts: { dive: 3, 'pro-rata': 5 } },
  });
  t.equal(totalKpis([]), null);
});

t.test('what is stored is plain JSON that meets its schema, even for a day without trade', async (t) => {
  for (const { kpis, overview } of [slow, summariseDay({ zones: [zone('A')] })]) {
    for (const [schema, value] of [
      [Kpis, kpis],
      [Overview, overview],
      [Totals, totalKpis([kpis])],
    ]) {
      t.strictSame(JSON.parse(JSON.stringify(value)), value);
      t.strictSame(schemaProblems(schema, value), []);
    }
  }
});
