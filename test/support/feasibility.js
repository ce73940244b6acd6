// Whether any volumes at all satisfy a market's network, whatever the prices: the textbook model, quarter by quarter.
import { scaled, withMilp } from './milp.js';
import { range } from './random.js';

/** Beyond all that a generated session trades. */
const FAR_MW = 1e5;

const total = (values) => values.reduce((sum, value) => sum + value, 0);
const quartersOf = (mtu, period) => range(mtu / 15, (period * mtu) / 15);

/** With `conflicts`, only the network constraints that they name are kept; zones and regions always balance. */
export function isFeasible(market, conflicts) {
  const kept = (kind, id) => (period) =>
    !conflicts || conflicts.some((named) => named.kind === kind && named.id === id && named.period === period + 1);
  return withMilp((milp) => {
    const perQuarter = () => range(market.dayMinutes / 15).map(() => []);
    const model = {
      milp,
      market,
      kept,
      periods: (mtu) => range(market.dayMinutes / mtu),
      sales: market.zones.map(perQuarter),
      exports: market.zones.map(perQuarter),
      crossings: market.balancingAreas.map(perQuarter),
    };
    for (const book of market.books) addOrders(model, book);
    addLines(model);
    for (const region of market.regions) addRegion(model, region);
    addBalances(model);
    return milp.solve() !== undefined;
  });
}

function addOrders({ milp, sales, periods }, book) {
  const trade = ({ side, mtu }, period, column, mw = 1) => {
    for (const q of quartersOf(mtu, period)) sales[book.zone][q].push([column, side === 'sell' ? mw : -mw]);
  };
  for (const curve of book.curves) trade(curve, curve.period, milp.column(0, total(curve.quantityMw)));
  for (const order of book.flexibleOrders) {
    const choices = order.periods.map((period) => [milp.binary(), period]);
    for (const [column, period] of choices) trade(order, period, column, order.quantityMw);
    milp.row(
      choices.map(([column]) => [column, 1]),
      0,
      1,
    );
  }
  addBlocks(milp, book.blocks, trade);
  for (const order of book.complexOrders) addComplex(milp, order, periods(order.mtu), trade);
  for (const order of book.storageOrders) addStorage(milp, order, trade);
}

function addStorage(milp, { mtu, maxChargeMw, maxDischargeMw, capacityMwh, initialLevelMwh, efficiency }, trade) {
  const stored = [];
  maxChargeMw.forEach((chargeMw, t) => {
    const [charge, discharge, charging] = [milp.column(0, chargeMw), milp.column(0, maxDischargeMw[t]), milp.binary()];
    trade({ side: 'buy', mtu }, t, charge);
    trade({ side: 'sell', mtu }, t, discharge);
    milp.row(
      [
        [charge, 1],
        [charging, -chargeMw],
      ],
      -Infinity,
      0,
    );
    milp.row(
      [
        [discharge, 1],
        [charging, maxDischargeMw[t]],
      ],
      -Infinity,
      maxDischargeMw[t],
    );
    stored.push([charge, (efficiency * mtu) / 60], [discharge, -mtu / 60]);
    milp.row([...stored], -initialLevelMwh, capacityMwh - initialLevelMwh);
  });
  milp.row(stored, 0, 0);
}

function addBlocks(milp, blocks, trade) {
  const ratios = blocks.map(() => milp.column(0, 1));
  const less = (a, b, factor = 1) => [
    [a, 1],
    [b, -factor],
  ];
  blocks.forEach((block, k) => {
    const on = milp.binary();
    milp.row(less(ratios[k], on), -Infinity, 0);
    milp.row(less(ratios[k], on, block.minRatio), 0, Infinity);
    for (const [i, mw] of block.quantitiesMw.entries()) trade(block, block.firstPeriod + i, ratios[k], mw);
    for (const parent of block.parents) milp.row(less(ratios[k], ratios[parent]), -Infinity, 0);
    const sharing = (field) => ratios.filter((_, j) => block[field] !== undefined && blocks[j][field] === block[field]);
    for (const other of sharing('loop')) milp.row(less(ratios[k], other), 0, 0);
    milp.row(
      sharing('exclusiveGroup').map((column) => [column, 1]),
      0,
      1,
    );
  });
}

function addComplex(milp, order, periods, trade) {
  const on = milp.binary();
  const volumes = periods.map(() => []);
  for (const { period, minQuantityMw, steps } of order.periods) {
    const mw = milp.column(0, Infinity);
    volumes[period] = [[mw, 1]];
    milp.row(
      [
        [mw, 1],
        [on, -minQuantityMw],
      ],
      0,
      Infinity,
    );
    milp.row(
      [
        [mw, 1],
        [on, -total(steps.map((step) => step.quantityMw))],
      ],
      -Infinity,
      0,
    );
    trade(order, period, mw);
    if (period >= order.scheduledStopPeriods || steps.length === 0) continue;
    const stopping = milp.column(0, Infinity);
    milp.row(
      [
        [stopping, 1],
        [on, steps[0].quantityMw],
      ],
      -Infinity,
      steps[0].quantityMw,
    );
    trade(order, period, stopping);
  }
  for (const t of periods.slice(1))
    milp.row([...volumes[t], ...scaled(volumes[t - 1], -1)], -order.gradientDownMw, order.gradientUpMw);
}

/** Two columns of which at most one is above 0, and then at least `leastMw`. */
function eitherWay(milp, leastMw) {
  const sides = [0, 1].map(() => {
    const [mw, on] = [milp.column(0, FAR_MW), milp.binary()];
    milp.row(
      [
        [mw, 1],
        [on, -FAR_MW],
      ],
      -Infinity,
      0,
    );
    milp.row(
      [
        [mw, 1],
        [on, -leastMw],
      ],
      0,
      Infinity,
    );
    return { mw, on };
  });
  milp.row(
    sides.map(({ on }) => [on, 1]),
    0,
    1,
  );
  return sides.map(({ mw }) => mw);
}

function addEnvelope(milp, envelope, values, isKept) {
  const { minMw, maxMw, rampUpMw, rampDownMw, previousMw, nominationMw, minStableMw } = envelope;
  values.forEach((terms, t) => {
    if (t > 0 ? isKept(t) || isKept(t - 1) : isKept(t) && previousMw !== undefined) {
      const known = nominationMw[t] - (t > 0 ? nominationMw[t - 1] : previousMw);
      milp.row([...terms, ...scaled(values[t - 1] ?? [], -1)], -rampDownMw[t] - known, rampUpMw[t] - known);
    }
    if (!isKept(t)) return;
    milp.row(terms, minMw[t], maxMw[t]);
    if (minStableMw[t] === 0) return;
    const [up, down] = eitherWay(milp, minStableMw[t]);
    milp.row([...terms, [up, -1], [down, 1]], -nominationMw[t], -nominationMw[t]);
  });
}

/** With ramp slack, the ramps of lines and sets rule nothing out. */
function slackened({ options }, envelope) {
  const none = envelope.minMw.map(() => Infinity);
  return options.rampSlack ? { ...envelope, rampUpMw: none, rampDownMw: none } : envelope;
}

function addDailyRamp(milp, { sign, thresholdMw, allowanceMw }, previousMw, values) {
  const excesses = values.flatMap((terms, t) => {
    if (t === 0 && previousMw === undefined) return [];
    const excess = milp.column(0, Infinity);
    const change = scaled([...terms, ...scaled(values[t - 1] ?? [], -1)], sign);
    milp.row([...change, [excess, -1]], -Infinity, thresholdMw + (t === 0 ? sign * previousMw : 0));
    return [[excess, 1]];
  });
  milp.row(excesses, 0, allowanceMw);
}

/** Returns the column of α. */
function addAllocations(model, allocations, mtu, t) {
  const { milp } = model;
  const alpha = milp.column(0, 1);
  for (const { from, to, forwardMw, backwardMw } of allocations) {
    for (const [a, b, mw] of [
      [from, to, forwardMw[t]],
      [to, from, backwardMw[t]],
    ]) {
      const flow = milp.column(0, mw);
      milp.row(
        [
          [flow, 1],
          [alpha, mw],
        ],
        0,
        mw,
      );
      addExport(model, a, undefined, mtu, t, [[flow, 1]]);
      addExport(model, b, undefined, mtu, t, [[flow, -1]]);
    }
  }
  return alpha;
}

function addExport({ market, exports, crossings }, zone, otherEnd, mtu, period, terms) {
  for (const q of quartersOf(mtu, period)) {
    exports[zone][q].push(...terms);
    market.balancingAreas.forEach((area, a) => {
      if (area.zones.includes(zone) && !area.zones.includes(otherEnd)) crossings[a][q].push(...terms);
    });
  }
}

function addLines(model) {
  const { milp, market, kept, periods } = model;
  const flows = market.lines.map(({ id, from, to, mtu, loss, decoupled, envelope }) => {
    if (decoupled) return periods(mtu).map(() => []);
    const values = periods(mtu).map((t) => {
      const [lost, lostBackward] = ['forward', 'backward'].map((way) => loss[way]?.[t] ?? loss);
      const [forward, backward] =
        lost + lostBackward > 0 ? eitherWay(milp, 0) : [0, 1].map(() => milp.column(0, FAR_MW));
      addExport(model, from, to, mtu, t, [
        [forward, 1],
        [backward, lostBackward - 1],
      ]);
      addExport(model, to, from, mtu, t, [
        [backward, 1],
        [forward, lost - 1],
      ]);
      return [
        [forward, 1],
        [backward, -1],
      ];
    });
    addEnvelope(milp, slackened(market, envelope), values, kept('line', id));
    return values;
  });
  for (const { id, mtu, members, envelope } of market.lineSets) {
    const values = periods(mtu).map((t) =>
      members.flatMap(({ line, sign }) => scaled(flows[line][Math.floor((t * mtu) / market.lines[line].mtu)], sign)),
    );
    addEnvelope(milp, slackened(market, envelope), values, kept('line-set', id));
  }
}

function addRegion(model, { id, mtu, zones, borders, mode, constraints, longTerm }) {
  const { milp, market, kept, periods } = model;
  const coupled = [...zones.keys()].filter((k) => !market.zones[zones[k]].decoupled);
  const pairs =
    mode === 'plain'
      ? coupled.slice(1).map((k) => [coupled[0], k, false])
      : borders.map(({ from, to, intuitive }) => [zones.indexOf(from), zones.indexOf(to), intuitive]);
  for (const t of periods(mtu)) {
    const alpha = longTerm && addAllocations(model, longTerm, mtu, t);
    const exchanges = pairs
      .flatMap(([a, b, intuitive]) => [
        [a, b, intuitive],
        [b, a, intuitive],
      ])
      .map(([from, to, intuitive]) => ({
        from,
        to,
        noRelief: intuitive && mode === 'bilaterally-intuitive',
        mw: milp.column(0, FAR_MW),
      }));
    for (const { from, to, mw } of exchanges) {
      addExport(model, zones[from], undefined, mtu, t, [[mw, 1]]);
      addExport(model, zones[to], undefined, mtu, t, [[mw, -1]]);
    }
    for (const { id: name, period, ptdf, ramMw, preloadMw } of constraints) {
      if (period !== t || !kept('flow-based', `${id}/${name}`)(t)) continue;
      const loads = exchanges.map(({ from, to, noRelief, mw }) => [
        mw,
        Math.max(noRelief ? 0 : -Infinity, ptdf[from] - ptdf[to]),
      ]);
      if (longTerm) milp.row([...loads, [alpha, preloadMw - ramMw]], -Infinity, 0);
      else milp.row(loads, -Infinity, ramMw - preloadMw);
    }
  }
}

function addBalances({ milp, market, kept, periods, sales, exports, crossings }) {
  market.zones.forEach(({ id, mtu, netPosition }, z) => {
    const positions = periods(mtu).map((t) => sales[z][(t * mtu) / 15]);
    const step = Math.min(mtu, market.regions.find(({ zones }) => zones.includes(z))?.mtu ?? mtu);
    for (const q of periods(step).map((t) => (t * step) / 15))
      milp.row([...sales[z][q], ...scaled(exports[z][q], -1)], 0, 0);
    const isNamed = periods(mtu).some(kept('net-position', id));
    for (const ramp of (isNamed && netPosition?.dailyRamps) || [])
      addDailyRamp(milp, ramp, netPosition.previousMw, positions);
    if (netPosition) addEnvelope(milp, netPosition, positions, kept('net-position', id));
  });
  market.balancingAreas.forEach(({ id, zones }, a) => {
    const mtu = Math.min(...zones.map((z) => market.zones[z].mtu));
    for (const t of periods(mtu).filter(kept('balancing-area', id))) milp.row(crossings[a][(t * mtu) / 15], 0, 0);
  });
}
