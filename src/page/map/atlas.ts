// The outlines of Europe and its bidding zones, in kilometres east and south of its centre.

export type Bounds = [west: number, north: number, east: number, south: number];

export interface Place {
  /** Its usual ids and its EICs. */
  names: string[];
  /** Where its label goes. */
  anchor: [x: number, y: number];
  bounds: Bounds;
  /** In SVG's path syntax. */
  path: string;
}

export interface Atlas {
  land: string;
  places: Place[];
}

/** Put in by scripts/build-page.js. */
declare const EUROPE: Atlas;

export const { land: LAND, places: PLACES } = EUROPE;

function keyOf(name: string): string {
  return name.toUpperCase().replace(/^BZN|[\s_|().-]/g, '');
}

const BY_NAME = new Map(PLACES.flatMap((place) => place.names.map((name) => [keyOf(name), place])));

export function placeNamed(name: string | null): Place | undefined {
  return name === null ? undefined : BY_NAME.get(keyOf(name));
}
