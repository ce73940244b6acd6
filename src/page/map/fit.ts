// Fits a layout to a box of pixels, and keeps its labels and arrows off each other.
import { forceCollide, forceSimulation, forceX, forceY } from 'd3-force';
import type { Layout, Point, Route, Site } from './layout.js';

export interface Fit {
  /** From the atlas to the box, in SVG's syntax. */
  transform: string;
  /** Too small for more than a rounded price on each zone. */
  isCrowded: boolean;
  /** Of a label. */
  radius: number;
  labels: Point[];
  lanes: Lane[];
}

export interface Lane {
  start: Point;
  end: Point;
  arrow: Point;
  /** From the arrow to the middle of its figure. */
  aside: Point;
}

const MARGIN_PX = 14;
const LANE_PX = 24;
const FIGURE_PX = { x: 42, y: 21 };
const SIDES = [
  [0, 1],
  [1, 0],
  [-1, 0],
  [0, -1],
  [0.8, 0.8],
  [-0.8, 0.8],
  [0.8, -0.8],
  [-0.8, -0.8],
];
const MOST_PX_PER_KM = 0.75;
const CROWDED_PX_PER_KM = 0.14;
const ROOMY_PX_PER_KM = 0.3;
/** Where along its line an arrow may stand, the best first. */
const STATIONS = [0.5, 0.42, 0.58, 0.33, 0.67, 0.25, 0.75];

export function fit({ isMap, sites, routes, bounds }: Layout, width: number, height: number): Fit {
  // A graph is laid out wide, and has no north: an upright box gets it turned.
  const isTurned = !isMap && height > width;
  const [west, north, east, south] = isTurned ? [bounds[1], bounds[0], bounds[3], bounds[2]] : bounds;
  const room = [(width - 2 * MARGIN_PX) / (east - west), (height - 2 * MARGIN_PX) / (south - north)];
  const scale = Math.max(0.01, Math.min(MOST_PX_PER_KM, ...room));
  const [left, top] = [(width - scale * (west + east)) / 2, (height - scale * (north + south)) / 2];
  const isCrowded = scale < CROWDED_PX_PER_KM && sites.length > 8;
  const radius = isCrowded ? 11 : scale < ROOMY_PX_PER_KM ? 18 : 24;
  const labels = spread(
    sites.map(({ x, y }) => ({ x: left + scale * (isTurned ? y : x), y: top + scale * (isTurned ? x : y) })),
    radius,
  );
  const labelOf = (site: Site): Point => labels[sites.indexOf(site)];
  const taken = [...labels];
  const lines = routes.map((route) => {
    const lane = laneBetween(labelOf(route.source), labelOf(route.target), sideways(route, routes), taken);
    taken.push(lane.arrow);
    return lane;
  });
  const lanes = lines.map((line) => ({ ...line, aside: asideOf(line.arrow, taken) }));
  return { transform: `translate(${left} ${top}) scale(${scale})`, isCrowded, radius, labels, lanes };
}

function spread(wanted: Point[], radius: number): Point[] {
  const points = wanted.map((point) => ({ ...point }));
  forceSimulation(points)
    .force('apart', forceCollide(radius))
    .force('x', forceX((_, index) => wanted[index].x).strength(0.3))
    .force('y', forceY((_, index) => wanted[index].y).strength(0.3))
    .stop()
    .tick(40);
  return points;
}

/** Routes between the same two zones run side by side. */
function sideways(route: Route, routes: Route[]): number {
  const ends = [route.source, route.target];
  const parallel = routes.filter(({ source, target }) => ends.includes(source) && ends.includes(target));
  const sign = parallel[0].source === route.source ? 1 : -1;
  return sign * LANE_PX * (parallel.indexOf(route) - (parallel.length - 1) / 2);
}

function laneBetween(from: Point, to: Point, offset: number, taken: Point[]): Omit<Lane, 'aside'> {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const across = offset / (Math.hypot(dx, dy) || 1);
  const at = (share: number): Point => ({ x: from.x + share * dx - across * dy, y: from.y + share * dy + across * dx });
  const clearance = ({ x, y }: Point): number =>
    Math.min(LANE_PX, ...taken.map((other) => Math.hypot(other.x - x, other.y - y)));
  const arrow = STATIONS.map(at).reduce((best, next) => (clearance(next) > clearance(best) ? next : best));
  return { start: from, end: to, arrow };
}

/** The place around an arrow that lies furthest from all else, by a measure that is wide, as text is. */
function asideOf(arrow: Point, taken: Point[]): Point {
  const clearance = ({ x, y }: Point): number =>
    Math.min(
      2,
      ...taken.map((other) =>
        other === arrow ? 2 : Math.hypot((other.x - x) / FIGURE_PX.x, (other.y - y) / FIGURE_PX.y),
      ),
    );
  const { x, y } = SIDES.map(([right, down]) => ({
    x: arrow.x + right * FIGURE_PX.x,
    y: arrow.y + down * FIGURE_PX.y,
  })).reduce((best, next) => (clearance(next) > clearance(best) ? next : best));
  taken.push({ x, y });
  return { x: x - arrow.x, y: y - arrow.y };
}
