// Where each zone is drawn: on its outline if the atlas knows it, and otherwise as a node of a graph.
import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import type { Portal, PortalBorder, PortalZone } from '#dist/reports/portal/schema.js';
import { type Bounds, type Place, placeNamed } from './atlas.js';

export interface Point {
  x: number;
  y: number;
}

export interface Site extends Point {
  zone: PortalZone;
  /** Absent for a node. */
  place?: Place;
}

export interface Route {
  border: PortalBorder;
  source: Site;
  target: Site;
}

export interface Layout {
  isMap: boolean;
  sites: Site[];
  routes: Route[];
  bounds: Bounds;
}

const LINK_KM = 420;
const NODE_KM = 150;
/** A long zone, such as Norway's north, may run out of the picture beyond this distance from its label. */
const REACH_KM = 480;
const TICKS = 300;

/** A virtual zone is drawn as its host, so that a cable runs between the real zones at its ends. */
export function layOut({ zones, borders }: Portal): Layout {
  const sites = zones.filter(({ host }) => host === null).map((zone): Site => ({ zone, x: 0, y: 0 }));
  const own = new Map(sites.map((site) => [site.zone.id, site]));
  const byZone = new Map(zones.map(({ id, host }) => [id, own.get(host ?? id)]));
  const routes = borders.flatMap((border) => {
    const [source, target] = [byZone.get(border.from), byZone.get(border.to)];
    return source && target && source !== target ? [{ border, source, target }] : [];
  });
  const real = sites.filter(({ zone }) => !zone.virtual);
  const known = real.filter(({ zone }) => homeOf(zone)).length;
  const isMap = known > 0 && 2 * known >= real.length;
  if (isMap) placeOnMap(sites, routes);
  else placeInGraph(sites, routes);
  return { isMap, sites, routes, bounds: union(sites.map(boundsOf)) };
}

function homeOf({ eic, id, country }: PortalZone): Place | undefined {
  return placeNamed(eic) ?? placeNamed(id) ?? placeNamed(country);
}

/** Zones that claim one outline, such as two halves of a country, become nodes on it. */
function placeOnMap(sites: Site[], routes: Route[]): void {
  const homes = new Map(sites.map((site) => [site, homeOf(site.zone)]));
  for (const [site, home] of homes) {
    const isSole = sites.every((other) => other === site || other.zone.virtual || homes.get(other) !== home);
    if (home && isSole && !site.zone.virtual) site.place = home;
  }
  const anchors = [...homes.values()].flatMap((home) => (home ? [home.anchor] : []));
  const shore = [Math.min(...anchors.map(([x]) => x)) - LINK_KM, Math.min(...anchors.map(([, y]) => y))];
  for (const [index, site] of sites.entries()) {
    const neighbour = routes.find(({ source, target }) => source === site || target === site);
    const near = neighbour && homes.get(neighbour.source === site ? neighbour.target : neighbour.source);
    const [x, y] = (homes.get(site) ?? near)?.anchor ?? shore;
    Object.assign(site, site.place ? { fx: x, fy: y, x, y } : { x: x + Math.cos(index), y: y + Math.sin(index) });
  }
  if (sites.every(({ place }) => place)) return;
  const starts = sites.map(({ x, y }) => ({ x, y }));
  const pull = (site: Site): number => (homes.get(site) ? 0.5 : 0.02);
  forceSimulation(sites)
    .force('links', forceLink(routes).distance(LINK_KM).strength(0.2))
    .force('apart', forceCollide(NODE_KM))
    .force('x', forceX<Site>((_, index) => starts[index].x).strength(pull))
    .force('y', forceY<Site>((_, index) => starts[index].y).strength(pull))
    .stop()
    .tick(TICKS);
}

function placeInGraph(sites: Site[], routes: Route[]): void {
  for (const [index, site] of sites.entries()) {
    const angle = (2 * Math.PI * index) / sites.length;
    Object.assign(site, { x: -LINK_KM * Math.cos(angle), y: -LINK_KM * Math.sin(angle) });
  }
  forceSimulation(sites)
    .force('links', forceLink(routes).distance(LINK_KM).iterations(4))
    .force('charge', forceManyBody().strength(-6000))
    .force('apart', forceCollide(NODE_KM))
    // Screens are wider than they are high.
    .force('x', forceX().strength(0.03))
    .force('y', forceY().strength(0.07))
    .stop()
    .tick(TICKS);
}

function boundsOf({ x, y, place }: Site): Bounds {
  if (!place) return [x - NODE_KM, y - NODE_KM, x + NODE_KM, y + NODE_KM];
  const [west, north, east, south] = place.bounds;
  const clamp = (edge: number, centre: number): number =>
    Math.min(Math.max(edge, centre - REACH_KM), centre + REACH_KM);
  return [clamp(west, x), clamp(north, y), clamp(east, x), clamp(south, y)];
}

function union(all: Bounds[]): Bounds {
  const edges = (side: number): number[] => all.map((bounds) => bounds[side]);
  return [Math.min(...edges(0)), Math.min(...edges(1)), Math.max(...edges(2)), Math.max(...edges(3))];
}
