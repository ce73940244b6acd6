// A convex cost f(x), given by its marginal cost f'(x): a polyline that never falls in either coordinate.
// A flat piece is a step of an order book, a slanted one a sloped segment, and a vertical one a gap between prices.

/** V8 keeps a typed array up to this length on its own heap, without a buffer. */
const INLINE_LENGTH = 8;

/** The first index whose value is at least `value`, or above it when `strictly`. */
export function searchSorted(sorted: ArrayLike<number>, value: number, strictly: boolean): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value || (strictly && sorted[middle] === value)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class CostCurve {
  /** Segment k runs from knots[k] to knots[k + 1], and its marginal cost from starts[k] to ends[k]. */
  readonly knots: Float64Array;
  readonly starts: Float64Array;
  readonly ends: Float64Array;
  private readonly costs: Float64Array;

  /** `knots` rise strictly. The cost is 0 at x = 0, or at the nearest end of the curve. */
  constructor(knots: ArrayLike<number>, starts: ArrayLike<number>, ends: ArrayLike<number>) {
    // One buffer for all four, since allocating one costs more than filling it.
    const { length } = knots;
    const buffer = length > INLINE_LENGTH ? new Float64Array(4 * length) : undefined;
    const part = (k: number, size: number): Float64Array =>
      buffer?.subarray(k * length, k * length + size) ?? new Float64Array(size);
    this.knots = part(0, length);
    this.starts = part(1, starts.length);
    this.ends = part(2, ends.length);
    this.costs = part(3, length);
    this.knots.set(knots);
    this.starts.set(starts);
    this.ends.set(ends);
    for (let k = 0; k < starts.length; k++) {
      this.costs[k + 1] = this.costs[k] + ((starts[k] + ends[k]) / 2) * (knots[k + 1] - knots[k]);
    }
    const origin = this.cost(Math.min(Math.max(0, this.lower), this.upper));
    for (let k = 0; k < knots.length; k++) this.costs[k] -= origin;
  }

  get lower(): number {
    return this.knots[0];
  }

  get upper(): number {
    return this.knots[this.knots.length - 1];
  }

  get segments(): number {
    return this.starts.length;
  }

  /** The segment that holds x; at a knot, the one to its right. */
  segmentAt(x: number): number {
    return Math.min(Math.max(searchSorted(this.knots, x, true) - 1, 0), this.segments - 1);
  }

  slope(segment: number): number {
    return (this.ends[segment] - this.starts[segment]) / (this.knots[segment + 1] - this.knots[segment]);
  }

  /** The marginal cost at x, on the line through a segment. */
  marginalOn(segment: number, x: number): number {
    return this.starts[segment] + this.slope(segment) * (x - this.knots[segment]);
  }

  cost(x: number): number {
    const k = this.segmentAt(x);
    return this.costs[k] + ((this.starts[k] + this.marginalOn(k, x)) / 2) * (x - this.knots[k]);
  }

  /** (f(b) − f(a)) / (b − a), without the cancellation that a short chord would suffer. */
  meanMarginal(a: number, b: number): number {
    const first = this.segmentAt(a);
    if (b <= this.knots[first + 1] || first === this.segments - 1) return this.marginalOn(first, (a + b) / 2);
    const last = this.segmentAt(b);
    const head = this.marginalOn(first, (a + this.knots[first + 1]) / 2) * (this.knots[first + 1] - a);
    const tail = this.marginalOn(last, (b + this.knots[last]) / 2) * (b - this.knots[last]);
    return (head + (this.costs[last] - this.costs[first + 1]) + tail) / (b - a);
  }

  /** The least x at which the marginal cost can be `marginal`. */
  leastAt(marginal: number): number {
    const k = searchSorted(this.ends, marginal, false);
    if (k === this.segments) return this.upper;
    return marginal <= this.starts[k] ? this.knots[k] : this.interpolate(k, marginal);
  }

  /** The greatest x at which the marginal cost can be `marginal`. */
  mostAt(marginal: number): number {
    const k = searchSorted(this.starts, marginal, true) - 1;
    if (k < 0) return this.lower;
    return marginal >= this.ends[k] ? this.knots[k + 1] : this.interpolate(k, marginal);
  }

  /** The marginal costs that support x, taking anything within `slack` of a knot to be at it. */
  support(x: number, slack: number): [number, number] {
    const k = this.segmentAt(x);
    const knot = x - this.knots[k] <= this.knots[k + 1] - x ? k : k + 1;
    if (Math.abs(x - this.knots[knot]) > slack) return [this.marginalOn(k, x), this.marginalOn(k, x)];
    return [knot > 0 ? this.ends[knot - 1] : -Infinity, knot < this.segments ? this.starts[knot] : Infinity];
  }

  private interpolate(k: number, marginal: number): number {
    const share = (marginal - this.starts[k]) / (this.ends[k] - this.starts[k]);
    return this.knots[k] + share * (this.knots[k + 1] - this.knots[k]);
  }
}
