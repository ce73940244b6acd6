// The tie rules leave one result, so it cannot depend on what things are called or which way a line is written down.
// Shuffling does not show that, because the reader sorts by id.
// SESSIONS=2000 node test/fuzz/symmetry.test.js for a long run.
import t from 'tap';
import { clear } from '../../dist/index.js';
import { generateSession } from '../support/generator/session.js';
import { range } from '../support/random.js';

const seeds = range(Number(process.env.SESSIONS ?? 150), 1);
t.setTimeout(Math.max(300_000, 2000 * seeds.length));

/** With these, equally good decisions, or flows, may be left to choose from. */
const UNDECIDED = /stable|intuitive|losses|flow costs|awkward ids|all day/;
const RENAMED = { A: 'Z', B: 'Y', C: 'X', D: 'W', E: 'U', N1: 'N9', N2: 'N8', L1: 'L99', L2: 'L98' };
const renamed = (id) => RENAMED[id] ?? id;
const negated = (series) => (Array.isArray(series) ? series.map(negated) : series && -series);

function reversed({ from, to, forward, backward, defaultForward, defaultBackward, rampUp, rampDown, ...line }) {
  return {
    ...line,
    ...{ from: to, to: from, forward: backward, backward: forward, rampUp: rampDown, rampDown: rampUp },
    ...{ defaultForward: defaultBackward, defaultBackward: defaultForward },
    ...{ previousFlow: negated(line.previousFlow), nomination: negated(line.nomination) },
  };
}

function disguised(session) {
  const flipped = (lines) => Object.fromEntries(Object.entries(lines).map(([id, sign]) => [id, -sign]));
  const lineSets = session.lineSets.map((set) => ({ ...set, lines: flipped(set.lines) }));
  const text = JSON.stringify({ ...session, lines: session.lines.map(reversed), lineSets });
  return JSON.parse(text.replace(/"(\w+)"/g, (_, id) => `"${renamed(id)}"`));
}

async function figuresOf(session, nameOf, flowSign) {
  const { result } = await clear(session);
  return new Map([
    ...result.zones.map(({ id, price }) => [`price of ${nameOf(id)}`, price]),
    ...result.hubs.map(({ zone, nemo, netPosition }) => [`position of ${nameOf(zone)}/${nameOf(nemo)}`, netPosition]),
    ...result.lines.map(({ id, flow }) => [`flow on ${nameOf(id)}`, flow.map((mw) => flowSign * mw)]),
    ...result.referencePrices.map(({ id, price }) => [`reference price of ${id}`, price]),
  ]);
}

for (const seed of seeds) {
  const { session: whole, features } = generateSession(seed);
  if (features.some((feature) => UNDECIDED.test(feature))) continue;
  const orderBooks = whole.orderBooks.map(({ nemo, zone, schedulingArea, curves }) => ({
    nemo,
    zone,
    schedulingArea,
    curves,
  }));
  const session = { ...whole, orderBooks };
  const plain = await figuresOf(session, renamed, 1).catch((error) => {
    if (error.code !== 'contradictory-network') t.fail(`seed ${seed}: ${error.message}`);
  });
  if (!plain) continue;
  const other = await figuresOf(disguised(session), String, -1);
  const differences = [...plain].flatMap(([name, series]) =>
    series.flatMap((value, k) =>
      Math.abs(value - other.get(name)[k]) <= 0.002
        ? []
        : [`${name}, period ${k + 1}: ${value} or ${other.get(name)[k]}`],
    ),
  );
  t.same(differences.slice(0, 3), [], `seed ${seed}`);
}
