// The tie rules leave one result, so it cannot depend on what things are called or which way a line is written down.
// Shuffling does not show that, because the reader sorts by id. Nor may buyers be treated otherwise than sellers.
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
const restored = (name) => Object.keys(RENAMED).find((id) => RENAMED[id] === name) ?? name;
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

/** Buyers become sellers at the opposite price, and all energy moves the other way. */
function mirrored(session) {
  const turned = (pairs) => pairs?.map(([price, mw]) => [-price, mw]);
  const opposite = (record) =>
    record && Object.fromEntries(Object.entries(record).map(([id, value]) => [id, negated(value)]));
  const position = ({ min, max, rampUp, rampDown, previous }) => ({
    min: negated(max),
    max: negated(min),
    rampUp: rampDown,
    rampDown: rampUp,
    previous: negated(previous),
  });
  const curve = ({ side, steps, points, ...rest }) => ({
    ...rest,
    side: side === 'buy' ? 'sell' : 'buy',
    steps: turned(steps),
    points: turned(points),
  });
  return {
    ...session,
    zones: session.zones.map((zone) => ({
      ...zone,
      minPrice: -zone.maxPrice,
      maxPrice: -zone.minPrice,
      netPosition: zone.netPosition && position(zone.netPosition),
    })),
    lines: session.lines.map((line) => ({ ...line, from: line.to, to: line.from })),
    flowBased: session.flowBased.map((region) => ({
      ...region,
      preExisting: opposite(region.preExisting),
      constraints: region.constraints.map((constraint) => ({ ...constraint, ptdf: opposite(constraint.ptdf) })),
    })),
    orderBooks: session.orderBooks.map((book) => ({ ...book, curves: book.curves.map(curve) })),
  };
}

async function figuresOf(session, { nameOf = String, sign = 1, flowSign = 1 }) {
  const { result } = await clear(session);
  const times = (factor, series) => series.map((value) => factor * value);
  return new Map([
    ...result.zones.map(({ id, price }) => [`price of ${nameOf(id)}`, times(sign, price)]),
    ...result.hubs.map(({ zone, nemo, netPosition }) => [
      `position of ${nameOf(zone)}/${nameOf(nemo)}`,
      times(sign, netPosition),
    ]),
    ...result.lines.map(({ id, flow }) => [`flow on ${nameOf(id)}`, times(flowSign, flow)]),
    ...result.referencePrices.map(({ id, price }) => [`reference price of ${id}`, times(sign, price)]),
  ]);
}

const differences = (figures, others) =>
  [...figures].flatMap(([name, series]) =>
    series.flatMap((value, k) =>
      Math.abs(value - others.get(name)[k]) <= 0.002
        ? []
        : [`${name}, period ${k + 1}: ${value} or ${others.get(name)[k]}`],
    ),
  );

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
  try {
    const plain = await figuresOf(session, {});
    const inDisguise = await figuresOf(disguised(session), { nameOf: restored, flowSign: -1 });
    t.same(differences(plain, inDisguise).slice(0, 3), [], `seed ${seed}, renamed`);
    t.same(
      differences(plain, await figuresOf(mirrored(session), { sign: -1 })).slice(0, 3),
      [],
      `seed ${seed}, mirrored`,
    );
  } catch (error) {
    if (error.code !== 'contradictory-network') t.fail(`seed ${seed}: ${error.message}`);
  }
}
