// On generated sessions: the reports add up, and every price, order and flow has an explanation whose arithmetic holds.
import t from 'tap';
import { tryOutWith } from '../../dist/auction/try-out.js';
import { schemaProblems } from '../../dist/market/schema.js';
import { explain } from '../../dist/reports/explain/explain.js';
import { OrderExplanation } from '../../dist/reports/explain/explanation.js';
import { REPORTS } from '../../dist/reports/report.js';
import { loadSolver } from '../../dist/solver/highs.js';
import { generateSession } from '../support/generator/session.js';
import { outcomeOf, rowsOf } from '../support/reported-day.js';

const FIRST_SEED = Number(process.env.FIRST_SEED ?? 1);
const COUNT = Number(process.env.SESSIONS ?? 40);
/** Any valid result has to be explained, and the first comes soonest. */
const ANY_GAP_EUR = 1e9;

const solver = await loadSolver();
const total = (rows, of) => rows.reduce((sum, row) => sum + of(row), 0);
const near = (a, b, tolerance) => Math.abs(a - b) <= tolerance;

function calculate(formula) {
  if (!/^[\d.+\-*/() ]+$/.test(formula)) throw new Error(`No calculator takes ${formula}`);
  return Function(`return ${formula}`)();
}

function* moneyFaults(outcome) {
  const { welfare } = outcome.result;
  const tolerance = 0.1 + 1e-7 * (Math.abs(welfare.total) + Math.abs(welfare.congestionIncome));
  const surplusEur = total(rowsOf(outcome, 'orders'), ({ surplus }) => surplus);
  const income = (level) => rowsOf(outcome, 'congestion-income', { level });
  const sums = {
    borders: income('borders'),
    lines: income('lines'),
    regions: [...income('regions'), ...income('lines').filter(({ line }) => line !== null)],
  };
  for (const [level, rows] of Object.entries(sums)) {
    const eur = surplusEur + total(rows, ({ congestionIncome }) => congestionIncome);
    if (!near(eur, welfare.total, tolerance)) yield `surpluses and income by ${level} are ${eur}, not ${welfare.total}`;
  }
}

/** Energy sent and received between each two parties of the level above, hour by hour. */
function* levelFaults(outcome) {
  const energies = (level, keyOf) => {
    const sums = new Map();
    for (const row of rowsOf(outcome, 'scheduled-exchanges', { level })) {
      const [from, to] = keyOf(row);
      for (const field of from === to ? [] : ['flow', 'received']) {
        const key = `${from} ${to} ${row.start.slice(0, 13)} ${field}`;
        sums.set(key, (sums.get(key) ?? 0) + (row[field] * row.mtuMinutes) / 60);
      }
    }
    return sums;
  };
  const byZone = (row) => [row.fromZone, row.toZone];
  const byArea = (row) => [row.fromArea, row.toArea];
  for (const [above, below, keyOf] of [
    ['zones', 'areas', byZone],
    ['areas', 'hubs', byArea],
  ]) {
    const [whole, parts] = [energies(above, keyOf), energies(below, keyOf)];
    for (const key of new Set([...whole.keys(), ...parts.keys()])) {
      if (!near(whole.get(key) ?? 0, parts.get(key) ?? 0, 0.001)) yield `${below} do not add up to ${key}`;
    }
  }
}

function* tableFaults(outcome) {
  for (const [name, { row: schema }] of Object.entries(REPORTS)) {
    for (const row of rowsOf(outcome, name).slice(0, 3))
      yield* schemaProblems(schema, row).map(({ detail }) => `${name}: ${detail}`);
  }
  const volumes = rowsOf(outcome, 'volumes');
  for (const { id, matchedBuy, matchedSell } of outcome.result.zones) {
    for (const [field, series] of Object.entries({ matchedBuy, matchedSell })) {
      const mw = total(volumes, (row) => (row.zone === id ? row[field] : 0));
      if (!near(mw, total(series, Number), 0.01)) yield `the ${field} of ${id} is not its hubs'`;
    }
  }
}

/** At the published price, some volume lies on both curves. */
function* curveFaults(outcome) {
  const curves = new Map();
  for (const row of rowsOf(outcome, 'curves')) {
    const key = `${row.zone} ${row.period} ${row.side}`;
    curves.set(key, [...(curves.get(key) ?? []), row]);
  }
  const volumeAt = (corners, price, sign) => {
    const next = corners.findIndex((corner) => sign * (corner.price - price) > 0);
    if (next <= 0) return next === 0 ? 0 : corners.at(-1).volume;
    const [a, b] = [corners[next - 1], corners[next]];
    return a.volume + ((b.volume - a.volume) * (price - a.price)) / (b.price - a.price);
  };
  for (const { zone, period, price } of rowsOf(outcome, 'prices')) {
    const [supply, demand] = ['sell', 'buy'].map((side) => curves.get(`${zone} ${period} ${side}`));
    if (!supply) continue;
    const excessMw = (at) => volumeAt(supply, at, 1) - volumeAt(demand, at, -1);
    if (excessMw(price - 0.001) > 0.002 || excessMw(price + 0.001) < -0.002)
      yield `the curves of ${zone} do not cross at ${price} in period ${period}`;
  }
}

function* arithmeticFaults({ summary, steps }) {
  if (steps.length === 0 || /undefined|NaN|Infinity/.test(JSON.stringify([summary, steps])))
    yield `garbled: ${summary}`;
  for (const { formula, value } of steps.filter((step) => 'formula' in step)) {
    if (!near(calculate(formula), value, 1e-6 + 1e-12 * Math.abs(value))) yield `${formula} is not ${value}`;
  }
}

const WITHOUT_FORMULA = ['order-condition', 'coarser-link', 'constrained-tie-rule'];

function* priceFaults(outcome, seen) {
  const [reader] = outcome.market.books;
  const rivals = outcome.market.books.filter(({ nemo }) => nemo !== reader.nemo);
  for (const { zone, period, price } of rowsOf(outcome, 'prices')) {
    const answer = explain(outcome, { about: 'price', zone, period }, ({ nemo }) => nemo === reader.nemo);
    seen(`price ${answer.reason}`);
    yield* arithmeticFaults(answer);
    const passedOn = /just breaks even|on average over/.test(answer.summary);
    const reached = answer.steps.some(({ value }) => near(value, price, 0.0011));
    if (!reached && !passedOn && !WITHOUT_FORMULA.includes(answer.reason))
      yield `no step reaches it: ${answer.summary}`;
    if (rivals.some(({ nemo }) => JSON.stringify(answer).includes(`/${nemo} `)))
      yield `names a rival: ${answer.summary}`;
  }
}

function* orderFaults(outcome, seen) {
  let tried = false;
  // A storage order has a row for each side.
  const orders = new Map();
  for (const row of rowsOf(outcome, 'orders')) {
    const key = JSON.stringify([row.zone, row.nemo, row.order]);
    orders.set(key, { ...row, surplus: row.surplus + (orders.get(key)?.surplus ?? 0) });
  }
  for (const { zone, nemo, order, surplus, product } of orders.values()) {
    // A trial clears the session again, so each session gets one.
    const answer = explain(
      outcome,
      { about: 'order', order, zone, nemo },
      () => true,
      tried ? undefined : tryOutWith(solver, outcome),
    );
    tried ||= answer.ifAccepted !== undefined;
    if (answer.ifAccepted) seen(`trial ${answer.ifAccepted.verdict}`);
    yield* schemaProblems(OrderExplanation, answer).map(({ detail }) => detail);
    if (
      answer.ifAccepted?.welfareChange > outcome.result.welfare.upperBound - outcome.result.welfare.total + 0.01 &&
      answer.ifAccepted.verdict === 'more-welfare'
    )
      yield `beats the proven bound: ${answer.summary}`;
    const { reason, status, steps, summary, matchedEnergy } = answer;
    seen(`order ${reason}`);
    yield* arithmeticFaults(answer);
    const tolerance = 0.01 + 1e-5 * matchedEnergy;
    if (matchedEnergy > 0 && !steps.some(({ value }) => near(value, surplus, tolerance)))
      yield `no step has its surplus: ${summary}`;
    if (reason === 'out-of-the-money' && status !== 'rejected') yield `is ${status}: ${summary}`;
    if (reason === 'paradoxically-rejected' && status !== reason) yield `is ${status}: ${summary}`;
    if (reason === 'in-the-money' && (status !== 'accepted' || surplus < 0)) yield `does not gain: ${summary}`;
    const { minPrice, maxPrice } = outcome.market.zones[outcome.zoneIndex(zone)];
    const held = outcome.result.zones[outcome.zoneIndex(zone)].price.some((p) => p === minPrice || p === maxPrice);
    if (reason === 'price-limit' && !held) yield `no price is at a limit: ${product} ${summary}`;
  }
}

function* flowFaults(outcome, seen) {
  for (const { from, to, line, period, reason } of rowsOf(outcome, 'adverse-flows')) {
    const answer = explain(outcome, { about: 'flow', border: line ?? `${from}-${to}`, period }, () => true);
    seen(`flow ${reason}`);
    yield* arithmeticFaults(answer);
    if (answer.steps.length < 2) yield `no constraint is named: ${answer.summary}`;
  }
}

t.test(`${COUNT} generated sessions`, async (t) => {
  const counts = {};
  const seen = (reason) => {
    counts[reason] = (counts[reason] ?? 0) + 1;
  };
  for (let seed = FIRST_SEED; seed < FIRST_SEED + COUNT; seed++) {
    const outcome = await outcomeOf(generateSession(seed, { more: seed % 2 === 0 }).session, ANY_GAP_EUR).catch(
      (error) => {
        if (!['contradictory-network', 'no-result'].includes(error.code)) throw error;
      },
    );
    if (!outcome) continue;
    seen('session');
    const checks = [moneyFaults, levelFaults, tableFaults, curveFaults, priceFaults, orderFaults, flowFaults];
    t.same(checks.flatMap((check) => [...check(outcome, seen)]).slice(0, 3), [], `seed ${seed}`);
  }
  t.comment(JSON.stringify(counts));
  t.ok(counts.session > 0.7 * COUNT, 'most sessions have a result');
  for (const reason of ['price marginal-order', 'price neighbour', 'order paradoxically-rejected', 'flow ramp'])
    t.ok(counts[reason], reason);
});
