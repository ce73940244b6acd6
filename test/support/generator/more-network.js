// The network rules that release 0.1 did not have, added to a session once all else has been drawn.
import { range } from '../random.js';

const LOSSES = [0, 0.01, 0.025, 0.1];
const LINE_SERIES = 'forward backward defaultForward defaultBackward tariff nomination rampUp rampDown minStableFlow';

export function addNetworkRules(draw, session) {
  const mtuOf = (id) => session.zones.find((zone) => zone.id === id).mtuMinutes;
  const inSets = session.lineSets.flatMap(({ lines }) => Object.keys(lines));
  const slack = draw.feature('ramp slack', 0.3);
  if (slack) session.options = { rampSlack: true };
  for (const line of session.lines) {
    const own = Math.max(mtuOf(line.from), mtuOf(line.to));
    if (own < 60 && !inSets.includes(line.id) && draw.feature('coarser line', 0.3))
      coarsen(line, own, draw.pick([30, 60]));
    addLineRules(draw, line, line.mtuMinutes ?? own, slack);
  }
  for (const region of session.flowBased) addRegionRules(draw, region, region.zones.map(mtuOf));
  const betweenZones = [...session.areaBorders];
  for (const zone of session.zones) {
    if (draw.feature('daily ramps', 0.2)) zone.netPosition = { ...zone.netPosition, ...drawDailyRamps(draw) };
    const areas = zone.schedulingAreas ?? [];
    if (areas.length < 3 || !draw.feature('area border costs', 0.8)) continue;
    for (const [k, { id: from }] of areas.entries()) {
      session.areaBorders.push({
        from,
        to: areas[(k + 1) % areas.length].id,
        thermalCapacity: 500,
        ...drawCosts(draw),
      });
    }
  }
  for (const border of betweenZones) if (draw.feature('area border costs', 0.3)) Object.assign(border, drawCosts(draw));
}

function coarsen(line, own, mtu) {
  line.mtuMinutes = mtu;
  for (const field of LINE_SERIES.split(' ')) {
    if (Array.isArray(line[field])) line[field] = line[field].filter((_, t) => (t * own) % mtu === 0);
  }
}

function addLineRules(draw, line, mtu, slack) {
  if (draw.feature('losses by period', 0.15)) line.loss = draw.series(mtu, () => draw.pick(LOSSES));
  if (draw.feature('losses by direction', 0.15)) line.lossBackward = draw.series(mtu, () => draw.pick(LOSSES));
  if (!slack) return;
  if (draw.feature('ramps that nominations break', 0.3)) {
    Object.assign(line, { rampUp: draw.mw(0, 20), nomination: draw.whileTrading(mtu, () => draw.mw(-60, 60), 0) });
  }
  if (draw.feature('ramps that yesterday breaks', 0.4)) {
    Object.assign(line, { rampUp: draw.mw(10, 60), rampDown: draw.mw(10, 60), previousFlow: draw.mw(-300, 300) });
  }
}

function drawDailyRamps(draw) {
  const ramp = () => ({ threshold: draw.mw(0, 30), allowance: draw.mw(0, 80) });
  return {
    ...Object.fromEntries(draw.some(['dailyRampUp', 'dailyRampDown'], 1).map((field) => [field, ramp()])),
    ...draw.optional('daily ramps from yesterday', 0.4, 'previous', () => draw.mw(-30, 30)),
  };
}

function drawCosts(draw) {
  return {
    ...(draw.chance(0.6) ? { linearCost: draw.pick([0, 0.5, 3]) } : {}),
    ...(draw.chance(0.6) ? { quadraticCost: draw.pick([0, 0.01, 1]) } : {}),
  };
}

function addRegionRules(draw, region, mtus) {
  const [finest, coarsest] = [Math.min(...mtus), Math.max(...mtus)];
  if (finest < coarsest && draw.feature('finer region', 0.7))
    refine(draw, region, coarsest, draw.pick([finest, finest, 30]));
  const mtu = region.mtuMinutes ?? coarsest;
  if (region.mode === 'plain' && draw.feature('long-term allocations', 0.7)) {
    const capacity = () => draw.series(mtu, () => (draw.chance(0.2) ? 0 : draw.mw(10, 120)));
    const pairs = region.zones.flatMap((a, k) => region.zones.slice(k + 1).map((b) => draw.shuffled([a, b])));
    region.longTerm = draw
      .some(pairs, 1)
      .map(([from, to]) => ({ from, to, forward: capacity(), backward: capacity() }));
  }
  if (draw.feature('border costs', 0.3))
    region.borders = region.borders.map(([from, to]) => ({ from, to, ...drawCosts(draw) }));
  if (draw.feature('noise in PTDFs', 0.2)) {
    const ptdf = Object.fromEntries([[draw.pick(region.zones), draw.pick([1e-10, -3e-12])]]);
    region.constraints.push(...draw.periods(mtu).map((period) => ({ id: 'noise', period, ram: 0, ptdf })));
  }
}

function refine(draw, region, own, mtu) {
  const parts = range(own / mtu);
  region.mtuMinutes = mtu;
  region.constraints = region.constraints.flatMap((row) =>
    parts.map((k) => ({
      ...row,
      period: (row.period - 1) * parts.length + k + 1,
      ram: draw.chance(0.5) ? row.ram : draw.mw(0, 50),
    })),
  );
  if (!region.preExisting) return;
  const finer = (series) => (Array.isArray(series) ? series.flatMap((mw) => parts.map(() => mw)) : series);
  region.preExisting = Object.fromEntries(Object.entries(region.preExisting).map(([zone, mw]) => [zone, finer(mw)]));
}
