import { range } from '../random.js';

const LIMITS = [
  [-500, 3000],
  [-150, 4000],
  [-100, 500],
];

export function drawZones(draw) {
  const mixed = draw.feature('mixed MTUs', 0.4);
  const common = draw.pick([60, 60, 60, 30, 15]);
  const ids = draw.feature('awkward ids', 0.03) ? ['__proto__', 'constructor', '10', '9', 'É/~'] : [...'ABCDE'];
  return ids.slice(0, draw.pick([1, 2, 2, 3, 3, 3, 4, 5])).map((id) => {
    const mtuMinutes = mixed ? draw.pick([15, 30, 60]) : common;
    const [minPrice, maxPrice] = draw.feature('differing price limits', 0.15) ? draw.pick(LIMITS) : [-500, 4000];
    return {
      id,
      mtuMinutes,
      minPrice,
      maxPrice,
      ...draw.optional('ticks', 0.1, 'priceTick', () => draw.pick([0.05, 0.1, 1, 0.001])),
      ...draw.optional('ticks', 0.1, 'volumeTick', () => draw.pick([0.25, 1, 20])),
      ...draw.optional('rounding modes', 0.2, 'rounding', () => draw.pick(['half-up', 'half-even', 'down'])),
      ...draw.optional('local curtailment', 0.2, 'curtailment', () => 'local'),
      ...draw.optional('net position rules', 0.12, 'netPosition', () => drawNetPosition(draw, mtuMinutes)),
      ...draw.optional('scheduling areas', 0.1, 'schedulingAreas', () =>
        range(draw.integer(1, 3), 1).map((k) => ({ id: `${id}.${k}`, tso: `TSO-${k}` })),
      ),
    };
  });
}

function drawRange(draw, mtu, owner) {
  if (draw.feature(`forced ${owner}`, 0.05)) return { min: draw.whileTrading(mtu, () => draw.mw(-20, 30), 0) };
  return {
    ...draw.optional(`${owner} limits`, 0.6, 'min', () => draw.series(mtu, () => -draw.mw(0, 80))),
    ...draw.optional(`${owner} limits`, 0.6, 'max', () => draw.series(mtu, () => draw.mw(0, 80))),
  };
}

function drawRamps(draw, mtu, owner, probability, previousField) {
  if (!draw.feature(`${owner} ramps`, probability)) return {};
  const fields = draw.some(['rampUp', 'rampDown'], 1);
  const reach = draw.startsAtMidnight ? 40 : 20;
  return {
    ...Object.fromEntries(fields.map((field) => [field, draw.series(mtu, () => draw.mw(20, 60))])),
    ...draw.optional(`${owner} from yesterday`, 0.5, previousField, () => draw.mw(-reach, reach)),
  };
}

function drawNetPosition(draw, mtu) {
  return {
    ...drawRange(draw, mtu, 'net position'),
    ...drawRamps(draw, mtu, 'net position', 0.4, 'previous'),
    ...draw.optional('stable net position', 0.25, 'minStable', () => draw.mw(10, 60)),
  };
}

const pairsOf = (items) => items.flatMap((a, k) => items.slice(k + 1).map((b) => [a, b]));

/** Pairs that mostly connect the items, and now and then close a ring. */
function drawMesh(draw, items, connectedness) {
  const tree = items.slice(1).map((item, k) => [draw.pick(items.slice(0, k + 1)), item]);
  const extra = pairsOf(items).filter(([a, b]) => !tree.some(([c, d]) => a === c && b === d) && draw.chance(0.25));
  return [...tree.filter(() => draw.chance(connectedness)), ...extra];
}

/** Adds the regions' virtual zones to `zones`. */
export function drawNetwork(draw, zones) {
  const groups = [];
  let free = draw.shuffled(zones);
  while (free.length >= 2 && draw.feature('flow-based', 0.4)) {
    groups.push(free.slice(0, draw.integer(2, free.length)));
    free = free.slice(groups.at(-1).length);
  }
  const ends = drawMesh(draw, zones, 0.9).filter(
    ([a, b]) =>
      !groups.some((group) => group.includes(a) && group.includes(b)) || draw.feature('line in a region', 0.1),
  );
  if (ends.length > 0 && draw.feature('parallel lines', 0.15)) ends.push(draw.pick(ends));
  groups.forEach((members, k) => {
    if (!draw.feature('virtual zone', 0.3)) return;
    const { mtuMinutes } = draw.pick(members);
    const hub = { id: `V${k + 1}`, mtuMinutes, minPrice: -500, maxPrice: 4000, virtual: true };
    ends.push([hub, draw.pick(zones)]);
    members.push(hub);
    zones.push(hub);
  });
  const lines = ends.map((pair, k) => drawLine(draw, `L${k + 1}`, draw.shuffled(pair)));
  const mtuOf = (line) => Math.max(...ends[lines.indexOf(line)].map((zone) => zone.mtuMinutes));
  const sets = ['S1', 'S2'].filter(() => lines.length > 0 && draw.feature('line set', 0.12));
  return {
    lines,
    lineSets: sets.map((id) => drawLineSet(draw, id, draw.some(lines, 1, 3), mtuOf)),
    flowBased: groups.map((members, k) => drawRegion(draw, `R${k + 1}`, members)),
  };
}

function drawLine(draw, id, [from, to]) {
  const mtu = Math.max(from.mtuMinutes, to.mtuMinutes);
  const line = {
    id,
    from: from.id,
    to: to.id,
    ...drawCapacities(draw, mtu),
    ...draw.optional('losses', 0.25, 'loss', () => draw.pick([0.01, 0.025, 0.1])),
    ...draw.optional('tariffs', 0.15, 'tariff', () => draw.series(mtu, () => draw.pick([0, 0.5, 3, 10]))),
    ...drawRamps(draw, mtu, 'line', 0.25, 'previousFlow'),
    ...draw.optional('stable line flow', 0.1, 'minStableFlow', () => draw.series(mtu, () => draw.mw(10, 50))),
    ...draw.optional('nominations', 0.12, 'nomination', () => draw.whileTrading(mtu, () => draw.mw(-20, 20), 0)),
    ...draw.optional('flow costs', 0.15, 'linearCost', () => draw.pick([0, 0.5, 3])),
    ...draw.optional('flow costs', 0.15, 'quadraticCost', () => draw.pick([0, 0.01, 1])),
  };
  return line.loss ? { ...line, kind: 'dc', tsos: ['TSO-1', 'TSO-2'] } : line;
}

function drawCapacities(draw, mtu) {
  const capacity = () => (draw.chance(0.1) ? 0 : draw.mw(10, 150));
  const usual = { forward: draw.series(mtu, capacity), backward: draw.series(mtu, capacity) };
  if (draw.feature('huge capacities', 0.12))
    return { forward: draw.pick([99999, 1e9]), backward: draw.pick([99999, 1e9]) };
  if (draw.feature('negative capacities', 0.06)) {
    return { forward: draw.mw(20, 150), backward: draw.whileTrading(mtu, () => draw.mw(-30, 20), 50) };
  }
  if (!draw.feature('default capacities', 0.1)) return usual;
  const forward = draw.series(mtu, () => (draw.chance(0.5) ? null : capacity()));
  return { forward, defaultForward: usual.forward, defaultBackward: usual.backward };
}

function drawLineSet(draw, id, lines, mtuOf) {
  const mtu = Math.min(...lines.map(mtuOf));
  return {
    id,
    lines: Object.fromEntries(lines.map((line) => [line.id, draw.pick([1, -1])])),
    ...drawRange(draw, mtu, 'line set'),
    ...drawRamps(draw, mtu, 'line set', 0.4, 'previousFlow'),
    ...draw.optional('stable line set', 0.2, 'minStableFlow', () => draw.mw(10, 50)),
  };
}

function drawRegion(draw, id, members) {
  const mtu = Math.max(...members.map((zone) => zone.mtuMinutes));
  const zones = members.map((zone) => zone.id);
  const mode = draw.pick(['plain', 'plain', 'intuitive', 'bilaterally-intuitive']);
  draw.features.add(`${mode} region`);
  const borders = drawMesh(draw, zones, mode === 'plain' ? 0.9 : 1);
  const factor = () => (draw.chance(0.5) ? draw.integer(-5, 5) / 10 : draw.decimal(-0.6, 0.6, 4));
  const factors = () => Object.fromEntries(draw.some(zones, zones.length - 1).map((zone) => [zone, factor()]));
  const constraints = range(draw.integer(1, 4), 1).flatMap((k) => {
    const steady = draw.chance(0.6) ? factors() : undefined;
    const lowest = draw.feature('negative RAM', 0.04) ? -10 : 0;
    return draw
      .periods(mtu)
      .map((period) => ({ id: `X${k}`, period, ram: draw.mw(lowest, 50), ptdf: steady ?? factors() }));
  });
  const region = { id, zones, mode, borders, constraints };
  if (mode !== 'plain' && draw.feature('intuitive by border', 0.3)) region.intuitiveBorders = draw.some(borders, 1);
  if (draw.feature('zero-balanced', 0.15)) {
    const mw = draw.mw(0, 20);
    const [seller, buyer] = draw.shuffled(zones);
    region.zeroBalanced = true;
    region.preExisting = Object.fromEntries([
      [seller, mw],
      [buyer, draw.whileTrading(mtu, () => 0 - mw, 0)],
    ]);
  }
  return region;
}

/** Borders between the scheduling areas of zones that a line or a flow-based border joins. */
export function drawAreaBorders(draw, zones, { lines, flowBased }) {
  const joined = [...lines.map(({ from, to }) => [from, to]), ...flowBased.flatMap(({ borders }) => borders)];
  const areasOf = (zone) => zone.schedulingAreas?.map(({ id }) => id) ?? [zone.id];
  return pairsOf(zones)
    .filter(
      ([a, b]) =>
        (a.schedulingAreas || b.schedulingAreas) && joined.some((ids) => ids.includes(a.id) && ids.includes(b.id)),
    )
    .flatMap(([a, b]) =>
      draw.some(
        areasOf(a).flatMap((from) => areasOf(b).map((to) => ({ from, to }))),
        1,
      ),
    )
    .map((border) => ({ ...border, thermalCapacity: draw.mw(100, 900) }));
}
