// Colour scales. Each varies in lightness, so that none depends on telling red from green.

type Rgb = [number, number, number];

export interface Scale {
  low: number;
  high: number;
  /** Colours a value's size, whatever its sign. */
  unsigned?: boolean;
  colour: (value: number) => string;
}

const PRICE: Rgb[] = [
  [22, 38, 84],
  [30, 88, 140],
  [38, 140, 148],
  [122, 182, 120],
  [236, 204, 92],
  [250, 140, 58],
];
const BALANCE: Rgb[] = [
  [110, 186, 255],
  [44, 104, 168],
  [26, 33, 45],
  [164, 100, 40],
  [255, 184, 96],
];
const STRAIN: Rgb[] = [
  [92, 70, 40],
  [204, 132, 48],
  [255, 224, 150],
];

export const LINES = ['#5eb1ff', '#ffb454', '#5fd7a7', '#f783ac', '#b79cff', '#e9e56b', '#6fe3f0', '#ff8a6b'];
export const CURTAILED = '#ff4fd8';

/** Leaves the outer 2% at each end off the scale, so that one spike does not flatten the rest of the day. */
export function priceScale(prices: number[]): Scale {
  const sorted = Float64Array.from(prices).sort();
  const low = Math.floor(quantile(sorted, 0.02));
  const high = Math.max(low + 1, Math.ceil(quantile(sorted, 0.98)));
  return { low, high, colour: (price) => blend(PRICE, (price - low) / (high - low)) };
}

export function balanceScale(positionsMw: number[]): Scale {
  const high = reach(positionsMw);
  return { low: -high, high, colour: (mw) => blend(BALANCE, 0.5 + mw / high / 2) };
}

/** Nothing at 0, and plainly visible just above it. */
export function strainScale(prices: number[]): Scale {
  const high = reach(prices.filter((price) => price !== 0));
  return {
    low: 0,
    high,
    unsigned: true,
    colour: (price) => (price === 0 ? 'transparent' : blend(STRAIN, Math.abs(price) / high)),
  };
}

function reach(values: number[]): number {
  return Math.max(1, Math.ceil(quantile(Float64Array.from(values, Math.abs).sort(), 0.98)));
}

function quantile(sorted: Float64Array, share: number): number {
  return sorted.at(Math.round(share * (sorted.length - 1))) ?? 0;
}

function blend(stops: Rgb[], share: number): string {
  const place = Math.min(1, Math.max(0, share)) * (stops.length - 1);
  const index = Math.min(stops.length - 2, Math.floor(place));
  const channels = stops[index].map((from, c) => Math.round(from + (stops[index + 1][c] - from) * (place - index)));
  return `rgb(${channels.join(' ')})`;
}
