// Lines, and flow-based regions whose PTDFs come from a DC power flow on a random grid.
import type { LineInput, RegionInput } from '../../dist/market/session.js';
import type { Day } from './day.js';
import { AC_LINKS, DC_LINKS, type Link, REGIONS, type RegionMap } from './map.js';
import { round, sum, times } from './random.js';

const NODES_PER_ZONE = 4;

interface Branch {
  from: number;
  to: number;
  admittance: number;
}

/** A cable that ends inside a region does so in a virtual zone of its own: advanced hybrid coupling. */
function terminal(link: Link, zone: string): string {
  return REGIONS.some(({ zones }) => zones.includes(zone)) ? `${zone}_${link.from}${link.to}` : zone;
}

export const VIRTUAL_ZONES = DC_LINKS.flatMap((link) =>
  [link.from, link.to].map((host) => ({ id: terminal(link, host), host })),
).filter(({ id, host }) => id !== host);

export function drawLines({ random, settings: { mtu } }: Day): LineInput[] {
  const hourlyMw = (mw: number): number[] =>
    times(24, () => Math.round(mw * random.between(0.8, 1))).flatMap((value) => times(60 / mtu, () => value));
  const rampMw = mtu === 60 ? 600 : 300;
  return [
    ...AC_LINKS.map(({ from, to, mw }) => ({
      id: `${from}-${to}`,
      from,
      to,
      forward: hourlyMw(mw),
      backward: hourlyMw(mw),
    })),
    ...DC_LINKS.map(
      (link): LineInput => ({
        id: `${link.from}-${link.to}`,
        from: terminal(link, link.from),
        to: terminal(link, link.to),
        kind: 'dc',
        forward: link.mw,
        backward: link.mw,
        ...(link.loss > 0 ? { loss: link.loss } : {}),
        rampUp: rampMw,
        rampDown: rampMw,
        previousFlow: 0,
      }),
    ),
  ];
}

export function drawRegion({ random, settings }: Day, region: RegionMap): RegionInput {
  const node = (zone: string, index: number): number => region.zones.indexOf(zone) * NODES_PER_ZONE + index;
  const anyNode = (zone: string): number => node(zone, random.whole(0, NODES_PER_ZONE - 1));
  const ring = (zone: string): Branch[] =>
    times(NODES_PER_ZONE, (index) => ({
      from: node(zone, index),
      to: node(zone, (index + 1) % NODES_PER_ZONE),
      admittance: random.between(2, 4),
    }));
  const tieLines = ([a, b]: string[]): Branch[] =>
    times(2, () => ({ from: anyNode(a), to: anyNode(b), admittance: random.between(0.5, 1.5) }));
  const branches = [...region.zones.flatMap(ring), ...region.borders.flatMap(tieLines)];
  const angles = anglesByInjection(branches, region.zones.length * NODES_PER_ZONE);

  const virtualZones = VIRTUAL_ZONES.filter(({ host }) => region.zones.includes(host));
  const injections = [
    ...region.zones.map((zone) => ({ zone, nodes: times(NODES_PER_ZONE, (index) => node(zone, index)) })),
    ...virtualZones.map(({ id, host }) => ({ zone: id, nodes: [anyNode(host)] })),
  ];
  const elements = branches.flatMap(({ from, to, admittance }, index) =>
    [1, -1].map((sign) => ({
      id: `${region.id}-${index + 1}${sign > 0 ? 'D' : 'O'}`,
      ramMw: random.between(350, 1400),
      factors: injections.map(
        ({ nodes }) => sum(nodes.map((at) => sign * admittance * (angles[from][at] - angles[to][at]))) / nodes.length,
      ),
    })),
  );
  const constraints = times(1440 / settings.mtu, (index) =>
    elements.slice(-region.constraintsPerPeriod).map(({ id, ramMw, factors }) => ({
      id,
      period: index + 1,
      ram: Math.round(ramMw * random.between(0.9, 1.1)),
      ptdf: Object.fromEntries(
        injections.map(({ zone }, at) => [zone, round(factors[at] * random.between(0.97, 1.03), 5)]),
      ),
    })),
  );
  return {
    id: region.id,
    zones: injections.map(({ zone }) => zone),
    borders: [...region.borders, ...virtualZones.map(({ id, host }) => [id, host])],
    constraints: constraints.flat(),
  };
}

/** Entry [i][j] is node i's voltage angle when node j injects 1 and node 0 takes it. */
function anglesByInjection(branches: Branch[], size: number): number[][] {
  // The grid's Laplacian, grounded at node 0, beside an identity matrix that Gauss-Jordan turns into its inverse.
  const rows = times(size, (row) => times(2 * size, (column): number => (column === size + row ? 1 : 0)));
  for (const { from, to, admittance } of branches) {
    rows[from][from] += admittance;
    rows[to][to] += admittance;
    rows[from][to] -= admittance;
    rows[to][from] -= admittance;
  }
  rows[0][0] += 1;
  for (let at = 0; at < size; at++) {
    const pivot = rows[at].map((value) => value / rows[at][at]);
    for (const [index, row] of rows.entries()) {
      rows[index] = index === at ? pivot : row.map((value, column) => value - row[at] * pivot[column]);
    }
  }
  return rows.map((row) => row.slice(size));
}
