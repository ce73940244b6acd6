// npm run soak -- [--faults 300] [--sessions 12] [--seed 1] [--wait-replicas 1]
// Trades generated days while processes are killed, Redis fails over and connections are cut. Nothing acknowledged may be
// lost, each day must give the command line's bytes, and the memory of the one worker that is spared must stay flat.
// The seed fixes the days and each family's faults, but not the moments at which they strike.
import { execFileSync } from 'node:child_process';
import { parseArgs } from 'node:util';
import { generateSession } from '../../test/support/generator/session.js';
import { eventually } from '../../test/support/http-client.js';
import { runCommand } from '../../test/support/processes.js';
import { range, seeded } from '../../test/support/random.js';
import { wholeSession } from '../../test/support/trading-day.js';
import { withTeardown } from './harness.js';
import { startFleet } from './soak/fleet.js';
import { Traders } from './soak/traders.js';

const ALLOWED_GROWTH_MB = 20;
/** How many of every twelve faults each family gets. A cut is over soonest, and a process takes longest to come back. */
const ROTA = Object.entries({ connections: 7, redis: 4, processes: 1 }).flatMap(([family, n]) => Array(n).fill(family));

const DEFAULTS = { faults: 300, sessions: 12, seed: 1, 'wait-replicas': 1 };
const options = Object.entries(DEFAULTS).map(([name, value]) => [name, { type: 'string', default: String(value) }]);
const { values } = parseArgs({ options: Object.fromEntries(options) });
for (const [name, text] of Object.entries(values)) {
  if (!/^\d+$/.test(text) || (Number(text) === 0 && name !== 'wait-replicas'))
    throw new Error(`--${name} takes a whole number above 0, not "${text}"`);
}

const residentMb = (pid) => Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)])) / 1024;
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** It stops at its first result, since a search that the clock stops does not give the same bytes twice. */
function sessionOf(index) {
  return { ...generateSession(Number(values.seed) * 100_000 + index).session, options: { gapEur: 1e9 } };
}

/** Resolves to the name of each fault. After each, a change has to be acknowledged, so every one is recovered from. */
async function strike({ faults }, traders) {
  const struck = [];
  const strikeIn = async ([family, kinds]) => {
    const random = seeded(`${values.seed} ${family}`);
    const turns = range(Number(values.faults)).filter((turn) => ROTA[turn % ROTA.length] === family);
    for (const [name, detail] of turns.map((turn) => [
      random.pick(Object.keys(kinds)),
      seeded(`${values.seed} ${turn}`),
    ])) {
      await kinds[name](detail);
      const before = traders.acknowledged;
      await eventually(() => traders.acknowledged > before, `a recovery from "${name}"`, 600_000);
      if (struck.push(name) % 25 === 0) console.log(`${struck.length} faults, ${traders.days.length} days`);
    }
  };
  await Promise.all(Object.entries(faults).map(strikeIn));
  return struck;
}

async function countStored(traders) {
  let stored = 0;
  for (let cursor = ''; cursor !== undefined; ) {
    const { json } = await traders.ask((api) => api.get(`/v1/sessions?limit=200${cursor}`));
    stored += json.sessions.length;
    cursor = json.nextCursor && `&cursor=${json.nextCursor}`;
  }
  return stored;
}

async function audit(traders) {
  const faults = [];
  for (const session of new Set(traders.days.map((day) => day.session))) {
    const days = traders.days.filter((day) => day.session === session);
    const command = await runCommand(['clear', '-'], { input: JSON.stringify(session) });
    faults.push(...(await Promise.all(days.map((day) => traders.faultsOf(day, command)))).flat());
  }
  const stored = await countStored(traders);
  return stored === traders.days.length ? faults : [...faults, `${stored} sessions are stored`];
}

await withTeardown(async (scope) => {
  const sessions = range(Number(values.sessions)).map(sessionOf);
  const fleet = await startFleet(scope, values['wait-replicas']);
  const traders = new Traders(fleet.apis, seeded(values.seed));
  const [spared] = fleet.workers;
  const memoryMb = [];
  spared.onLog(({ msg }) => msg === 'connected to Redis' && memoryMb.push(residentMb(spared.pid)));

  let struck;
  const trade = async () => {
    while (!struck) await traders.trade(sessions[traders.days.length % sessions.length]);
  };
  const striking = strike(fleet, traders).then((names) => {
    struck = names;
  });
  // The first day stays open throughout, so that every fault meets uploads and none has to wait for a solve.
  const uploading = traders.trade(wholeSession(), () => !struck);
  await Promise.all([striking, uploading, trade()]);
  const faults = await audit(traders);

  const quarter = Math.ceil(memoryMb.length / 4);
  const [early = 0, late = 0] = [median(memoryMb.slice(quarter, 2 * quarter)), median(memoryMb.slice(-quarter))];
  if (late - early >= ALLOWED_GROWTH_MB) faults.push("the spared worker's memory has grown");
  const days = (test) => traders.days.filter(({ status }) => test(status)).length;
  for (const name of new Set(struck.toSorted()))
    console.log(`${struck.filter((other) => other === name).length} × ${name}`);
  console.log(`${traders.acknowledged} changes acknowledged, in ${traders.days.length} days`);
  console.log(
    `${days(({ failure }) => failure)} days have no result; ${days(({ attempts }) => attempts > 1)} took several attempts`,
  );
  console.log(`spared worker: ${early.toFixed(0)} MB in the second quarter, ${late.toFixed(0)} MB in the last`);
  console.log(faults.join('\n') || "Nothing was lost, and every result is the command line's.");
  return faults.length === 0;
});
