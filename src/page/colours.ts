// Colour scales. Each varies in lightness or strength, so that none depends on telling red from green.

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
const STRAIN = '#f0821e';

/** Exports, supply, and a flow from `from` to `to`; and their opposites. Both show on light and on dark. */
export const [FORWARD, BACKWARD] = ['#e58a2c', '#3f8fe0'];
export const LINES = Array.from({ length: 8 }, (_, place) => `var(--line-${place})`);
export const CURTAILED = '#ff4fd8';

/** Leaves off the scale what lies far beyond the middle 80%, so that spikes do not flatten the rest of the day. */
export function priceScale(prices: number[]): Scale {
  const sorted = Float64Array.from(prices).sort();
  const [least, lower, upper, most] = [0, 0.1, 0.9, 1].map((share) => quantile(sorted, share));
  const margin = 0.75 * (upper - lower);
  const low = Math.floor(Math.max(least, lower - margin));
  const high = Math.max(low + 1, Math.ceil(Math.min(most, upper + margin)));
  return { low, high, colour: (price) => blend(PRICE, (price - low) / (high - low)) };
}

export function balanceScale(positionsMw: number[]): Scale {
  const high = reach(positionsMw);
  return { low: -high, high, colour: (mw) => faded(mw < 0 ? BACKWARD : FORWARD, Math.abs(mw) / high) };
}

/** Nothing at 0, and plainly visible just above it. */
export function strainScale(prices: number[]): Scale {
  const high = reach(prices.filter((price) => price !== 0));
  return {
    low: 0,
    high,
    unsigned: true,
    colour: (price) => (price === 0 ? 'transparent' : faded(STRAIN, 0.25 + (0.75 * Math.abs(price)) / high)),
  };
}

/** Black or white, whichever reads better on a price's colour. */
export function inkOn(colour: string): string {
  const [red, green, blue] = (colour.match(/\d+/g) ?? []).map(Number);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue > 125 ? '#0b1017' : '#fff';
}

/** Lets the panel show through, so that one scale serves both themes. */
function faded(colour: string, opacity: number): string {
  const alpha = Math.round(255 * Math.min(1, opacity));
  return colour + alpha.toString(16).padStart(2, '0');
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
