// Plants telltale values in one NEMO's books, and searches every answer that any other party can get for them.
import { unzipSync } from 'fflate';
import t from 'tap';
import { schemaProblems } from '../../dist/market/schema.js';
import { sha256Of } from '../../dist/service/storage/blob.js';
import { addressesOf, operationsOf } from '../support/every-request.js';
import { clientOf } from '../support/http-client.js';
import { keysFileWith } from '../support/keys.js';
import { block, buy, complex, day, flexible, line, sell, storage } from '../support/orders.js';
import { spawnApi } from '../support/processes.js';
import { needsRedis, PATIENT, startRedis } from '../support/redis.js';
import { startService } from '../support/service.js';

const rival = (order, more) => ({
  ...order,
  id: `secret-${order.id}`,
  nemo: 'BETA',
  participant: 'secret-trader',
  ...more,
});

/** None of the rival's figures is a published price, though each bears on one. */
function plantedDay() {
  return day(
    {
      A: [
        buy('own-1', [[200, 100]]),
        block('own-block', 'sell', 30, [0, 70]),
        complex('own-complex', 'sell', [null, [[0, 70]]], { variableTerm: 30, fixedTerm: 0 }),
        buy('own-3', [[150, 50]], { period: 3 }),
        buy('own-4', [[150, 50]], { period: 4 }),
        rival(complex('complex', 'sell', [[[13.57, 40.404]]], { fixedTerm: 7654.32, variableTerm: 246.81 })),
        rival(storage('store', 12.012, 31.031, { spread: 468.02, efficiency: 0.8765 })),
        rival(flexible('flexible', 'sell', 975.31, 17.017, { periods: [1, 2] })),
      ],
      B: [
        // Period 1: the ends of the tie rule's interval, next door.
        rival(
          sell('ends', [
            [11.11, 100],
            [97.53, 123.123],
          ]),
        ),
        // Period 2: the step at which the price would land if the reader's block were accepted.
        rival(
          buy(
            'landing',
            [
              [143.21, 50],
              [21.37, 44.044],
            ],
            { period: 2 },
          ),
        ),
        rival(sell('margin', [[80, 66.066]], { period: 2 })),
        // Periods 3 and 4: a block that just breaks even.
        rival(block('even', 'sell', 87.65, [0, 0, 30, 30])),
        rival(sell('low', [[9.87, 20]], { period: 3 })),
        rival(sell('flat', [[60, 77.077]], { period: 4 })),
      ],
      // The limit of an hourly order is the mean of two half-hours.
      C: [
        rival(sell('hourly', [[33.33, 555.055]], { mtuMinutes: 60 })),
        buy('own-first', [[300, 100]]),
        buy('own-second', [[300, 200]], { period: 2 }),
        sell('own-peak', [[50, 500]], { period: 2 }),
      ],
      // D is held at its maximum, and its equilibrium price is the rival's limit in E.
      D: [buy('own-short', [[3000, 100]]), sell('own-little', [[10, 100]])],
      E: [rival(buy('beyond', [[3900, 50]]))],
    },
    {
      zones: { C: { mtuMinutes: 30 }, D: { maxPrice: 3000, curtailment: 'local' } },
      lines: [line('A', 'B', 500), line('D', 'E', 500)],
    },
  );
}

const LIMITS = [11.11, 97.53, 21.37, 87.65, 33.33];
const TERMS = [13.57, 7654.32, 246.81, 975.31, 143.21, 9.87, 468.02, 0.8765, 31.031];
/** The move to 21.37 and the loss there, each of which gives it away. */
const DERIVED = [58.63, 604.1];
/** A TSO is owed the volumes of its zones' hubs, and a monitor those of each product. */
const VOLUMES = [12.012, 40.404, 17.017, 123.123, 44.044, 66.066, 77.077, 555.055];

function telltalesIn({ bytes, headers }, planted) {
  const parts = bytes.subarray(0, 2).toString() === 'PK' ? Object.values(unzipSync(bytes)) : [bytes];
  const text = `${parts.map((part) => Buffer.from(part))}\n${headers.get('content-disposition')}`;
  const timeless = text.replace(/\d\d:\d\d:\d\d\.\d+/g, '');
  const numbers = (timeless.match(/\d+\.\d+/g) ?? []).map(Number);
  return [
    ...planted.filter((value) => numbers.some((found) => Math.abs(found - value) < 1e-6)),
    ...(text.match(/secret-[\w-]+/g) ?? []),
  ];
}

const { path, keys } = await keysFileWith('operator', 'nemo N1', 'tso GRID', 'monitor');
const redis = !needsRedis.skip && { ...PATIENT, REDIS_URL: (await startRedis(t)).url };
const env = { API_KEYS_FILE: path, RATE_LIMIT: '100000', ...redis };
// The service in this process solves, and lists the routes. On Redis, another process is the one that answers.
const [{ app, ...here }, there] = await Promise.all([startService(t, { env }), redis && spawnApi(t, env)]);
const [api, nemo, tso, monitor] = keys.map((key) => clientOf((there || here).url, key));
const readers = { nemo, tso, monitor };
const [completed, open] = [await api.submit(plantedDay()), await api.open(plantedDay())];
await api.finished(completed);
const operations = operationsOf((await api.get('/openapi.json')).json);
const values = {
  ...{ id: [completed], day: ['2026-03-11'], deliveryDay: ['2026-03-11'], from: ['2026-03-11'], to: ['2026-03-11'] },
  ...{ zone: ['A', 'B', 'C'], period: [1, 2, 3], nemo: ['N1', 'BETA'], hub: ['B/BETA'], border: ['AB'], region: ['R'] },
  ...{ order: ['own-block', 'own-complex', 'own-1', 'secret-even'], limit: [5], cursor: [''], column: ['price=Preis'] },
  ...{ in_Domain: ['10YFR-RTE------C'], out_Domain: ['10YFR-RTE------C'] },
};

/** The roles are the guard's own, so a route is covered as soon as it lets one in. */
async function answersTo(client, role) {
  const found = [];
  for (const operation of operations) {
    const { method, path } = operation;
    const { roles } = app.routeTable.find(
      (route) => route.method === method && route.url === path.replace(/{(\w+)}/g, ':$1'),
    );
    // The operator is asked only to show that the search finds what is there.
    if (roles === 'public' || !roles.includes(role) || (role === 'operator' && method !== 'GET')) continue;
    // An open session's events do not end, and a write would change nothing in a completed one.
    const id =
      method !== 'GET'
        ? [open]
        : operation.tags.some((tag) => /gate|network|books/.test(tag))
          ? [completed, open]
          : [completed];
    // A day's route has the handler of its session's, and filters choose by party only for these two roles.
    const thorough =
      !path.includes('/days/') && (['nemo', 'tso'].includes(role) || /explanations\/(price|order)/.test(path));
    const addresses = addressesOf(operation, { ...values, id }).slice(0, thorough ? undefined : 1);
    const answers = await Promise.all(
      addresses.map((address) => client.request(method, address, method === 'GET' ? undefined : {})),
    );
    found.push(...answers.map((answer, k) => ({ operation, address: addresses[k], ...answer })));
  }
  return found;
}

const operatorsAnswers = await answersTo(api, 'operator');

t.test('the description has every route that holds data', async (t) => {
  const described = new Set(operations.map(({ method, path }) => `${method} ${path.replace(/{(\w+)}/g, ':$1')}`));
  const guarded = app.routeTable.filter(({ method, roles }) => method !== 'HEAD' && roles !== 'public');
  t.same(
    guarded.map(({ method, url }) => `${method} ${url}`).filter((route) => !described.has(route)),
    [],
  );
});

t.test("the operator's explanations rest on the telltales", async (t) => {
  const explanations = operatorsAnswers.filter(({ address }) => address.includes('/explanations/'));
  const found = new Set(explanations.flatMap((answer) => telltalesIn(answer, [...LIMITS, ...DERIVED])));
  t.same(
    [...LIMITS, ...DERIVED].filter((value) => !found.has(value)),
    [],
  );
});

for (const [role, client] of Object.entries(readers)) {
  t.test(`no answer to a ${role} holds one`, async (t) => {
    const answers = await answersTo(client, role);
    const planted = [...LIMITS, ...TERMS, ...DERIVED, ...(role === 'nemo' ? VOLUMES : [])];
    // A refusal may repeat the id that was asked for.
    const leaks = (answer) =>
      telltalesIn(answer, planted).filter((found) => answer.status < 400 || !answer.address.includes(found));
    t.same(
      answers.flatMap((answer) => leaks(answer).map((found) => `${found} in ${answer.address}`)),
      [],
    );
    t.ok(answers.filter(({ status }) => status === 200).length > 20);
    t.notMatch(answers.map(({ text }) => text).join(), /breaks even, at/, "nor that a rival's order is at its limit");
    t.same(answers.flatMap(departures), []);
  });
}

t.test('an equilibrium price beyond a limit is left out of the audit trail', async (t) => {
  const details = async (client) =>
    (await client.get(`/v1/sessions/${completed}/audit`)).json.events
      .filter(({ kind }) => kind === 'price-limit')
      .map(({ detail }) => detail);
  t.match(await details(api), [/^Zone "D", period 1: the equilibrium price of 3900 is/]);
  t.same(await details(readers.nemo), ['Zone "D", period 1: the equilibrium price is published at the limit of 3000']);
});

t.test("a report's ETag is the hash of its text, so it changes when a release changes that", async (t) => {
  const made = operatorsAnswers.filter(
    ({ operation, status }) => status === 200 && operation.tags.some((tag) => /reports|explanations/.test(tag)),
  );
  t.ok(made.length > 20);
  const stale = made.filter(({ headers, bytes }) => headers.get('etag') !== `"${sha256Of(bytes)}"`);
  t.same(
    stale.map(({ address }) => address),
    [],
  );
});

const OWN_HEADERS = ['etag', 'location', 'dayahead-session-id', 'content-disposition'];

/** How an answer departs from the description. */
function departures({ operation, address, status, headers, json }) {
  const response = operation.responses[status];
  if (!response) return [`${status} for ${address}`];
  const listed = Object.keys(response.headers ?? {}).map((name) => name.toLowerCase());
  const faults = OWN_HEADERS.filter((name) => status < 400 && headers.has(name) && !listed.includes(name));
  const media = response.content[headers.get('content-type').split(';')[0]];
  if (!media) faults.push(headers.get('content-type'));
  else if (json)
    faults.push(...schemaProblems(media.schema, json).map(({ pointer, detail }) => `${pointer}: ${detail}`));
  if (status >= 400 && !response.description.includes(`\`${json.code}\``)) faults.push(json.code);
  return faults.map((fault) => `${fault} for ${address}`);
}

t.test("the operator's answers are as described", async (t) => {
  t.same(operatorsAnswers.flatMap(departures), []);
});
