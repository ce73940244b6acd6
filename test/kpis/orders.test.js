import t from 'tap';
import { summariseDay, zone } from '../support/worked-day.js';

const PR = 'paradoxically-rejected';
const block = (id, side, price, quantities, more) => ({ id, side, price, firstPeriod: 1, quantities, ...more });

/** One book in a zone of quarter hours whose first hour averages 55 and whose second averages 20. */
function quarterBook(orders, cleared) {
  const hub = { nemo: 'N', zone: 'A' };
  return summariseDay(
    { zones: [zone('A', { mtuMinutes: 15 })], orderBooks: [{ ...hub, ...orders }] },
    { zones: { A: { price: [40, 50, 60, 70, 20, 20, 20, 20] } }, orderBooks: [{ ...hub, ...cleared }] },
  );
}

t.test('each product is counted in energy, at its own MTU', async (t) => {
  const periods = [
    {
      period: 1,
      steps: [
        [10, 40],
        [90, 20],
      ],
    },
  ];
  const { kpis } = quarterBook(
    {
      curves: [
        {
          id: 'step',
          side: 'sell',
          period: 1,
          steps: [
            [10, 100],
            [90, 60],
          ],
        },
        {
          id: 'slope',
          side: 'buy',
          period: 1,
          mtuMinutes: 60,
          points: [
            [30, 0],
            [20, 10],
          ],
        },
      ],
      blocks: [
        block('parent', 'sell', 10, [8, 8], { minRatio: 0.5 }),
        block('child', 'sell', 99, [4], { parents: ['parent'] }),
        block('either', 'sell', 10, [7], { exclusiveGroup: 'g', mtuMinutes: 60 }),
        block('or', 'sell', 99, [20], { exclusiveGroup: 'g' }),
      ],
      flexibleOrders: [{ id: 'flex', side: 'sell', price: 10, quantity: 12, mtuMinutes: 30 }],
      complexOrders: [
        { id: 'scalable', side: 'sell', periods },
        { id: 'classic', side: 'sell', variableTerm: 95, periods },
      ],
    },
    {
      curves: [
        { id: 'slope', matched: 0, unmatched: 10 },
        { id: 'step', matched: 100, unmatched: 60 },
      ],
      blocks: [
        { id: 'child', ratio: 0, status: 'rejected' },
        { id: 'either', ratio: 1, status: 'accepted' },
        { id: 'or', ratio: 0, status: 'rejected' },
        { id: 'parent', ratio: 0.5, status: 'accepted' },
      ],
      flexibleOrders: [{ id: 'flex', period: 2, status: 'accepted' }],
      complexOrders: [
        { id: 'classic', status: 'rejected', matched: [0] },
        { id: 'scalable', status: 'accepted', matched: [40] },
      ],
    },
  );
  const use = (submitted, accepted, offeredMwh, matchedMwh) => ({ submitted, accepted, offeredMwh, matchedMwh });
  t.strictSame(kpis.products, {
    stepCurves: use(1, 1, 40, 25),
    linearCurves: use(1, 0, 10, 0),
    blocks: use(4, 2, 4 + 1 + 7 + 5, 2 + 7),
    curtailableBlocks: use(1, 1, 4, 2),
    linkedBlocks: use(2, 1, 5, 2),
    loopBlocks: use(0, 0, 0, 0),
    exclusiveBlocks: use(2, 1, 12, 7),
    flexibleOrders: use(1, 1, 6, 6),
    scalableComplexOrders: use(1, 1, 15, 10),
    classicComplexOrders: use(1, 0, 15, 0),
  });
  t.equal(kpis.size.curveSegments, 3);
  t.strictSame(kpis.paradoxicallyRejected.all, { count: 0, volumeMwh: 0, meanPriceGap: null, maxPriceGap: null });
});

t.test("a block's price gap is measured at its volume-weighted price", async (t) => {
  // The seller sees (40 × 12 + 60 × 4) / 16 = 45 on 4 MWh; the hourly buyer sees 55 on 12 MWh.
  const { kpis } = quarterBook(
    { blocks: [block('s', 'sell', 35, [12, 0, 4]), block('b', 'buy', 57, [12], { mtuMinutes: 60 })] },
    { blocks: ['b', 's'].map((id) => ({ id, ratio: 0, status: PR })) },
  );
  const expected = { count: 2, volumeMwh: 16, meanPriceGap: (10 * 4 + 2 * 12) / 16, maxPriceGap: 10 };
  t.strictSame(kpis.paradoxicallyRejected.blocks, expected);
  t.strictSame(kpis.paradoxicallyRejected.all, expected);
});

t.test('a block is free unless its group has a winner or a parent is rejected', async (t) => {
  const blocks = [
    [block('winner', 'sell', 1, [4], { exclusiveGroup: 'won' }), 'accepted'],
    [block('loser', 'sell', 2, [4], { exclusiveGroup: 'won' }), PR],
    [block('unused', 'sell', 37, [4], { exclusiveGroup: 'idle' }), PR],
    [block('dear', 'sell', 99, [4], { exclusiveGroup: 'idle' }), 'rejected'],
    [block('orphan', 'sell', 3, [4], { parents: ['dear', 'winner'] }), PR],
    [block('heir', 'sell', 39, [4], { parents: ['winner'] }), PR],
  ];
  const { kpis } = quarterBook(
    { blocks: blocks.map(([order]) => order) },
    { blocks: blocks.map(([{ id }, status]) => ({ id, status, ratio: Number(status === 'accepted') })) },
  );
  t.equal(kpis.paradoxicallyRejected.blocks.count, 4);
  t.strictSame(kpis.paradoxicallyRejected.freeBlocks, { count: 2, volumeMwh: 2, meanPriceGap: 2, maxPriceGap: 3 });
});

t.test('the blocks of a loop share one price gap', async (t) => {
  // The sale gains 15 × 10 and the purchase loses 5 × 10, on 20 MWh in all.
  const more = { loop: 'store', mtuMinutes: 60 };
  const { kpis } = quarterBook(
    { blocks: [block('out', 'sell', 40, [10], more), block('in', 'buy', 15, [0, 10], more)] },
    { blocks: ['in', 'out'].map((id) => ({ id, ratio: 0, status: PR })) },
  );
  t.strictSame(kpis.paradoxicallyRejected.blocks, { count: 2, volumeMwh: 20, meanPriceGap: 5, maxPriceGap: 5 });
  t.equal(kpis.products.loopBlocks.submitted, 2);
});

t.test('a flexible order is judged in the best period that it allows', async (t) => {
  const { kpis } = quarterBook(
    { flexibleOrders: [{ id: 'f', side: 'sell', price: 45, quantity: 8, periods: [1, 3, 5] }] },
    { flexibleOrders: [{ id: 'f', period: null, status: PR }] },
  );
  t.strictSame(kpis.paradoxicallyRejected.flexibleOrders, {
    count: 1,
    volumeMwh: 2,
    meanPriceGap: 15,
    maxPriceGap: 15,
  });
});

t.test('a complex order is judged on its best schedule, against its income condition', async (t) => {
  // At 70 it sells 10 MWh of its first step. At 20 its minimum forces 2 MWh of it. Income is 740, and the steps cost 360.
  const steps = [
    [30, 40],
    [80, 40],
  ];
  const periods = [
    { period: 4, steps },
    { period: 5, steps, minQuantity: 8 },
  ];
  const gapOf = (terms) =>
    quarterBook(
      { complexOrders: [{ id: 'c', side: 'sell', periods, ...terms }] },
      { complexOrders: [{ id: 'c', status: PR, matched: [] }] },
    ).kpis.paradoxicallyRejected.complexOrders;
  t.match(gapOf({ fixedTerm: 140 }), { count: 1, volumeMwh: 12, meanPriceGap: (740 - 360 - 140) / 12 });
  t.match(gapOf({ fixedTerm: 80, variableTerm: 50 }), { volumeMwh: 12, meanPriceGap: (740 - 600 - 80) / 12 });
});

t.test('nothing that names an order, a participant or a NEMO is kept', async (t) => {
  const hub = { nemo: 'secret-nemo', zone: 'A' };
  const orders = [{ ...hub, id: 'secret-order' }];
  const summary = summariseDay(
    {
      zones: [zone('A')],
      orderBooks: [{ ...hub, blocks: [block('secret-order', 'buy', 9, [1], { participant: 'secret-firm' })] }],
    },
    { orderBooks: [{ ...hub, blocks: [{ id: 'secret-order', ratio: 0, status: PR }] }] },
    { events: [{ step: 1, kind: 'branch', detail: 'off', orders }] },
  );
  t.equal(summary.kpis.paradoxicallyRejected.all.count, 1);
  t.notMatch(JSON.stringify(summary), /secret/);
});
