// What the updates of several TSOs come to, without a server.
import fc from 'fast-check';
import t from 'tap';
import { readConfig } from '../../dist/service/config.js';
import { NetworkUpdate } from '../../dist/service/intake/requests.js';
import { RULES } from '../../dist/service/network/combine.js';
import { applyNetworkUpload } from '../../dist/service/network/update.js';
import { pack, unpackJson } from '../../dist/service/storage/blob.js';
import { a61, EIC } from '../support/reported-day.js';

const zone = (id, tso, more) => ({
  ...{ id, mtuMinutes: 60, minPrice: -500, maxPrice: 4000 },
  ...(tso ? { schedulingAreas: [{ id: `${id}-area`, tso }] } : {}),
  ...more,
});
const row = (id, ram, period = 1) => ({ id, period, ram, ptdf: { A: 0.5 } });
const OPENING = {
  deliveryDay: '2026-03-11',
  zones: [
    zone('A', 'TA', { eic: EIC.DE }),
    zone('B', 'TB', { eic: EIC.FR }),
    zone('C', 'TC'),
    zone('V', undefined, { virtual: true }),
  ],
  lines: [
    { id: 'AB', from: 'A', to: 'B', forward: 10, backward: 10, defaultForward: 7 },
    { id: 'CV', from: 'C', to: 'V', forward: 10, backward: 10 },
  ],
  lineSets: [{ id: 'set', lines: { AB: 1 } }],
  flowBased: [{ id: 'R', zones: ['A', 'B', 'V'], borders: [['B', 'V']], constraints: [row('opening', 1)] }],
};
const OPERATOR = undefined;

/** Its `send` takes an update or a document's text, and resolves to the receipt's warnings. */
function session(separate, env = {}) {
  const standing = { network: pack(JSON.stringify(OPENING)), separate, tsos: ['TA', 'TB'] };
  const { limits } = readConfig(env);
  async function send(tso, update) {
    const [format, text] = typeof update === 'string' ? ['xml', update] : ['json', JSON.stringify(update)];
    const { network, ledger, warnings } = await applyNetworkUpload(
      { bytes: Buffer.from(text), format },
      tso,
      standing,
      limits,
    );
    Object.assign(standing, { network, ledger });
    return warnings;
  }
  return {
    send,
    line: (tso, fields) => send(tso, { lines: [{ id: 'AB', ...fields }] }),
    region: (tso, fields) => send(tso, { flowBased: [{ id: 'R', ...fields }] }),
    network: () => unpackJson(standing.network),
  };
}

const hours = (first, rest) => [...first, ...Array(24 - first.length).fill(rest)];
const inHour = (hour, mw) =>
  a61([{ start: `2026-03-11T0${hour - 2}:00Z`, end: `2026-03-11T0${hour - 1}:00Z`, points: [[1, mw]] }]);

t.test('the lowest capacity holds, and the opening one only until a TSO gives one', async (t) => {
  const { line, network } = session(true);
  const after = async (tso, forward) => (await line(tso, { forward })) && network().lines[0].forward;
  t.same([await after('TA', 50), await after('TB', 900), await after('TA', 1000)], [50, 50, 900]);
  t.same(await after('TA', hours([20, null], 950)), hours([20], 900));
  t.same(await after('TB', null), hours([20, null], 950));
  t.same(await after(OPERATOR, 30), hours([20], 30));
  t.equal(network().lines[0].backward, 10);
});

t.test("a document's silent periods keep the TSO's own value, and never adopt another's", async (t) => {
  const { send, line, network } = session(true);
  await send('TA', inHour(2, 500));
  await send('TA', inHour(3, 400));
  t.same(network().lines[0].forward, hours([10, 500, 400], 10));
  await line('TB', { forward: 50 });
  await send('TA', inHour(4, 300));
  await line('TB', { forward: 900 });
  t.same(network().lines[0].forward, hours([900, 500, 400, 300], 900));
});

t.test('constraints are joined, even with equal ids', async (t) => {
  const { region, network } = session(true);
  const rows = () => network().flowBased[0].constraints.map(({ id, period, ram }) => `${id} ${period} ${ram}`);
  await region('TB', { constraints: [row('c', 5), row('c', 6, 2), row('b', 7)] });
  await region('TA', { constraints: [row('c', 8)] });
  t.same(rows(), ['c@TA 1 8', 'c@TB 1 5', 'c@TB 2 6', 'b 1 7']);
  await region('TB', { constraints: [row('c', 5), row('c@TA', 9)] });
  t.same(rows(), ['c@TA#2 1 8', 'c@TB 1 5', 'c@TA 1 9'], "no choice of id blocks another TSO's");
  await region('TB', { constraints: [] });
  t.same(rows(), ['c 1 8']);
  await t.rejects(region('TA', { constraints: [row('c', 1), row('c', 2)] }), /constraints\/1\/id: duplicate/);
  for (const tso of ['TA', 'TB']) await region(tso, { constraints: [row('x'.repeat(128), 1)] });
  t.same(
    network().flowBased[0].constraints.map(({ id }) => id.slice(-4)),
    ['x@TA', 'x@TB'],
  );
});

t.test('of other limits the tighter holds, and of facts the later, with a warning', async (t) => {
  const { send, line, region, network } = session(true);
  await line('TA', { rampUp: 100, loss: 0.03, nomination: 5, previousFlow: 1 });
  const warnings = await line('TB', { rampUp: 200, loss: 0.02, nomination: 6, previousFlow: 1 });
  t.match(network().lines[0], { rampUp: 100, loss: 0.03, nomination: 6 });
  t.match(warnings, { length: 1, 0: { tso: 'TA', detail: 'gave for nomination of "AB".' } });
  await send('TA', { zones: [{ id: 'A', netPosition: { min: -50, max: 80 } }] });
  await send(OPERATOR, { zones: [{ id: 'A', netPosition: { min: -90, max: 70, previous: 3 } }] });
  t.same(network().zones[0].netPosition, { min: -50, max: 70, previous: 3 });
  await region('TA', { zeroBalanced: true, preExisting: { A: 4 } });
  t.same(await region('TB', { preExisting: { B: -4 } }), []);
  t.same(network().flowBased[0].preExisting, { A: 4, B: -4 });
});

t.test('long-term rights, losses by period and daily ramps', async (t) => {
  const { send, line, region, network } = session(true);
  const far = { from: 'V', to: 'B', forward: 1, backward: 2 };
  await region('TB', { longTerm: [{ from: 'B', to: 'A', forward: 30, backward: hours([500], 90) }, far] });
  await region('TA', { longTerm: [{ from: 'A', to: 'B', forward: 100, backward: 200 }] });
  t.same(network().flowBased[0].longTerm, [{ from: 'A', to: 'B', forward: hours([100], 90), backward: 30 }, far]);
  await line('TA', { loss: hours([0.05], 0.01), lossBackward: 0.04 });
  await line('TB', { loss: 0.02, lossBackward: 0.03 });
  t.match(network().lines[0], { loss: hours([0.05], 0.02), lossBackward: 0.04 });
  const ramp = (threshold, allowance) => ({
    zones: [{ id: 'A', netPosition: { dailyRampUp: { threshold, allowance } } }],
  });
  await send('TA', ramp(10, 500));
  await send(OPERATOR, ramp(20, 400));
  t.same(network().zones[0].netPosition, { dailyRampUp: { threshold: 10, allowance: 400 } });
});

t.test("a TSO's loss holds both ways, whatever another gives for the way back", async (t) => {
  const { line, network } = session(true);
  const after = async (tso, fields) => (await line(tso, fields)) && network().lines[0].lossBackward;
  t.equal(await after('TA', { loss: 0.05 }), undefined);
  t.equal(await after('TB', { lossBackward: 0.01 }), 0.05);
  t.same(await after('TA', { loss: hours([0.03], 0) }), hours([0.03], 0.01));
  t.equal(await after('TA', { lossBackward: 0.02 }), 0.02);
});

t.test('every field of an update has a rule', async (t) => {
  const fieldsOf = (schema) => Object.keys(schema.properties).filter((field) => field !== 'id');
  const elements = Object.values(NetworkUpdate.properties).map(({ items }) => items);
  const fields = [...elements, NetworkUpdate.properties.zones.items.properties.netPosition].flatMap(fieldsOf);
  t.same(
    fields.filter((field) => !(field in RULES)),
    [],
  );
});

t.test("a line without tsos belongs to its ends' TSOs, but only under separate", async (t) => {
  const { send, line } = session(true);
  await t.rejects(line('TC', { forward: 1 }), { code: 'forbidden', problems: [{ detail: '"TA", "TB"' }] });
  await t.rejects(send('TC', { lineSets: [{ id: 'set', max: 1 }] }), { code: 'forbidden' });
  const cable = { lines: [{ id: 'CV', forward: 1 }] };
  await t.rejects(send('TA', cable), { problems: [{ detail: '"TB", "TC"' }] });
  t.same(await session(false).line('TC', { forward: 1 }), []);
});

t.test('a TSO keeps a share of the constraints', async (t) => {
  const { region } = session(true, { MAX_CONSTRAINTS: '12' });
  const rows = (length) => ({ constraints: Array.from({ length }, (_, k) => row(`c${k}`, 1)) });
  await t.rejects(region('TA', rows(9)), /MAX_CONSTRAINTS.*share/);
  await region('TA', rows(8));
  await region('TB', rows(2));
  await t.rejects(region(OPERATOR, rows(3)), /MAX_CONSTRAINTS/);
  await t.resolves(region(OPERATOR, rows(2)));
});

t.test("last-write warns when, and only when, another TSO's value changes", async (t) => {
  const { send, line, region } = session(false);
  const warned = async (sending) => (await sending).map(({ tso }) => tso);
  t.same(await warned(send('TA', inHour(2, 50))), [], 'the opening value is no TSO’s');
  t.same(await warned(send('TB', inHour(3, 60))), [], 'another period');
  t.same(await warned(line('TB', { backward: 60 })), [], 'another field');
  t.same(await warned(send('TB', inHour(2, 50))), [], 'the same value');
  t.same(await warned(line('TC', { forward: 900 })), ['TA', 'TB']);
  t.same(await warned(line('TC', { forward: 800 })), [], 'its own');
  t.same(await warned(line(OPERATOR, { forward: 1 })), ['TC']);
  await region('TA', { constraints: [row('a', 1)] });
  t.same(await warned(region('TB', { constraints: [] })), ['TA']);
});

t.test('an earlier revision of a document is refused', async (t) => {
  const { send } = session(false);
  const edition = (id, revision) =>
    inHour(2, 1).replace('<type>', `<mRID>${id}</mRID><revisionNumber>${revision}</revisionNumber><type>`);
  await send('TB', edition('d', 999));
  for (const text of [edition('d', 2), edition('d', 10), edition('d', 10), edition('e', 1), inHour(2, 1)]) {
    await t.resolves(send('TA', text));
  }
  await t.rejects(send('TA', edition('d', 9)), /revision 9 of document "d", and its revision 10/);
  await t.rejects(send(OPERATOR, edition('e', 0)), /its revision 1 /);
});

t.test("whatever the order of updates, each period has the least of the TSOs' latest capacities", async (t) => {
  const mw = fc.integer({ min: -50, max: 999 });
  const offers = fc.array(
    fc.tuple(fc.constantFrom('TA', 'TB'), fc.oneof(mw, fc.array(mw, { minLength: 24, maxLength: 24 }))),
    {
      minLength: 1,
      maxLength: 5,
    },
  );
  const spread = (value) => (Array.isArray(value) ? value : hours([], value));
  const holds = async (sent) => {
    const { line, network } = session(true);
    for (const [tso, forward] of sent) await line(tso, { forward });
    const latest = [...new Map(sent).values()].map(spread);
    return spread(network().lines[0].forward).every(
      (held, hour) => held === Math.min(...latest.map((own) => own[hour])),
    );
  };
  await t.resolves(fc.assert(fc.asyncProperty(offers, holds), { seed: 1, numRuns: 30 }));
});
