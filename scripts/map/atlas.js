// Makes the page's `Atlas` (src/page/map/atlas.ts) from world-atlas, which packs Natural Earth's public-domain outlines.

import { createRequire } from 'node:module';
import { geoAzimuthalEqualArea, geoPath } from 'd3-geo';
import clipping from 'polygon-clipping';
import { feature } from 'topojson-client';
import { presimplify, simplify } from 'topojson-simplify';
import { BIDDING_ZONES } from '../../dist/market/bidding-zones.js';
import { CUTS, PLACES } from './places.js';

const EARTH_RADIUS_KM = 6371;
const FRAME_KM = [
  [-3600, -2900],
  [3800, 2900],
];
const LEAST_CORNER_SQUARE_DEGREES = 0.004;
const LEAST_ISLAND_KM = 22;

const project = geoAzimuthalEqualArea().rotate([-10, -52]).scale(EARTH_RADIUS_KM).translate([0, 0]);
project.precision(0).clipExtent(FRAME_KM);

function ringsOf(geometry) {
  const rings = [];
  const moveTo = (...point) => rings.push([point]);
  const lineTo = (...point) => rings.at(-1).push(point);
  geoPath(project, { moveTo, lineTo, closePath() {} })(geometry);
  return rings.filter((ring) => {
    const [west, north, east, south] = boundsOf(ring);
    return ring.length > 3 && Math.hypot(east - west, south - north) > LEAST_ISLAND_KM;
  });
}

function boundsOf(points) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => Math.round(point[axis])));
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
}

/** In whole kilometres, each point from the one before. */
function pathOf(rings) {
  const steps = (ring) =>
    ring
      .map((point) => point.map(Math.round))
      .map(([x, y], at, all) => (at === 0 ? `M${x} ${y}l` : `${x - all[at - 1][0]} ${y - all[at - 1][1]} `));
  return rings.map((ring) => `${steps(ring).join('')}z`.replaceAll(' -', '-')).join('');
}

/** The Atlantic and Arctic islands are in no bidding zone. */
function isOffshore([point]) {
  const [longitude, latitude] = project.invert(point);
  return latitude > 72 || (longitude < -11 && latitude > 36) || (longitude < -8 && latitude > 65);
}

/** Name → polygons, for each country that a place is made of, and each part that is cut from one. */
function partsOf(countries) {
  const parts = new Map();
  const wanted = new Set([...PLACES.flatMap(([, , names]) => names), ...Object.keys(CUTS)]);
  for (const [name, rings] of countries) {
    if (!wanted.has(name)) continue;
    let rest = rings.filter((ring) => !isOffshore(ring)).map((ring) => [ring]);
    for (const [part, corners] of Object.entries(CUTS[name] ?? {})) {
      const cut = [corners.split(',').map((corner) => project(corner.trim().split(' ').map(Number)))];
      parts.set(part, clipping.intersection(rest, cut));
      rest = clipping.difference(rest, cut);
    }
    parts.set(name, rest);
  }
  return parts;
}

function withEic(names) {
  return [...names, ...BIDDING_ZONES.filter(({ id }) => id === names[0]).map(({ eic }) => eic)];
}

export function buildAtlas() {
  const whole = createRequire(import.meta.url)('world-atlas/countries-50m.json');
  const world = simplify(presimplify(whole), LEAST_CORNER_SQUARE_DEGREES);
  const { features } = feature(world, world.objects.countries);
  const countries = features.map((country) => [country.properties.name, ringsOf(country)]);
  const parts = partsOf(countries);
  const places = PLACES.map(([names, label, partNames]) => {
    const polygons = partNames.map((name) => parts.get(name));
    const rings = (polygons.length > 1 ? clipping.union(...polygons) : polygons[0]).flat();
    const anchor = project(label).map(Math.round);
    return {
      names: withEic(names.split(' ')),
      anchor,
      bounds: boundsOf([anchor, ...rings.flat()]),
      path: pathOf(rings),
    };
  });
  return { land: pathOf(countries.flatMap(([, rings]) => rings)), places };
}
