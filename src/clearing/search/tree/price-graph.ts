// In every valid result, a zone-period's published price and its curves' net supply lie on one rising line, its graph.
// The master problem sees the convex hull of a stretch of it, as weights on a few knots. Where knots are left out, the
// ones beside them make allowance, so that every true point is a mix of two neighbouring knots with
//
//   volume = Σ weight × mw        cost ≥ Σ weight × costEur        Σ weight × low ≤ price ≤ Σ weight × high
import type { CostCurve } from '../../../solver/cost-curve.js';
import { clamp } from '../../../solver/program.js';
import type { ZonePeriod } from '../problem.js';

/** Slopes get tangents at these shares of the window from the expected volume. */
const SLOPE_OFFSETS = [-0.7, -0.45, -0.28, -0.16, -0.08, -0.03, -0.008, -0.001, 0]
  .flatMap((share) => [share, -share])
  .sort((a, b) => a - b)
  .filter((share, k, all) => share !== all[k - 1]);
/**
 * A piece's errors matter less the more regret it takes to reach it, beyond this share of the window's. An error in the
 * price counts as one in the cost on this share of the window's energy.
 */
const FLOOR_SHARE = 0.02;
const LEVER_SHARE = 0.02;
const JUMP_WIDTH = 1e-3;
/** Solutions may miss the graph by the solver's tolerance, in MW or EUR/MWh. */
export const OFF_GRAPH = 2e-5;

/** A stretch of a graph, by its two ends. */
export interface Window {
  lowMw: number;
  highMw: number;
  lowPrice: number;
  highPrice: number;
}

interface Corner {
  mw: number;
  price: number;
  costEur: number;
}

export interface Knot extends Corner {
  low: number;
  high: number;
  /** The prices of its neighbours: it has weight only between them. */
  from: number;
  to: number;
}

export class PriceGraph {
  constructor(
    private readonly curve: CostCurve | undefined,
    private readonly place: Pick<ZonePeriod, 'hours' | 'minPrice' | 'maxPrice'>,
  ) {}

  get whole(): Window {
    const { minPrice: lowPrice, maxPrice: highPrice } = this.place;
    return { lowMw: this.curve?.lower ?? 0, highMw: this.curve?.upper ?? 0, lowPrice, highPrice };
  }

  /** The prices at which the curves supply `mw`. */
  pricesAt(mw: number): [number, number] {
    const { hours, minPrice, maxPrice } = this.place;
    const [least, most] = this.curve?.support(mw, 1e-7) ?? [-Infinity, Infinity];
    return [clamp(least / hours, minPrice, maxPrice), clamp(most / hours, minPrice, maxPrice)];
  }

  /** The part of the graph inside `box`, or undefined when there is none. */
  within(box: Window): Window | undefined {
    const { curve, place } = this;
    const lowMw = Math.max(box.lowMw, curve?.leastAt(box.lowPrice * place.hours) ?? 0);
    const highMw = Math.min(box.highMw, curve?.mostAt(box.highPrice * place.hours) ?? 0);
    if (lowMw > highMw + OFF_GRAPH) return undefined;
    const lowPrice = Math.max(box.lowPrice, this.pricesAt(Math.min(lowMw, highMw))[0]);
    const highPrice = Math.min(box.highPrice, this.pricesAt(Math.max(lowMw, highMw))[1]);
    if (lowPrice > highPrice + OFF_GRAPH) return undefined;
    return {
      lowMw: Math.min(lowMw, highMw),
      highMw: Math.max(lowMw, highMw),
      lowPrice: Math.min(lowPrice, highPrice),
      highPrice: Math.max(lowPrice, highPrice),
    };
  }

  /** They are densest around `expectedPrice`, and there is one on each side of each price in `jumps`. */
  knots(window: Window, expectedPrice: number, mostKnots: number, jumps: number[] = []): Knot[] {
    const corners = this.corners(window, expectedPrice);
    const pieces = this.pieces(corners, expectedPrice, mostKnots, jumps);
    const knotAt = (at: number, sides: Piece[]): Knot => {
      const { mw, price, costEur } = corners[at];
      const most = (figure: (piece: Piece) => number): number => Math.max(0, ...sides.map(figure));
      return {
        mw,
        price,
        costEur: costEur - most(({ sagEur }) => sagEur),
        low: price - most(({ below }) => below),
        high: price + most(({ above }) => above),
        from: corners[sides[0].first].price,
        to: corners[sides[sides.length - 1].last].price,
      };
    };
    const inner = pieces.map((piece, k) => knotAt(piece.last, pieces.slice(k, k + 2)));
    return [knotAt(0, [pieces[0]]), ...inner];
  }

  /**
   * At least two, the window's ends among them. On a slope, where the cost is curved, they are the crossings of some of its
   * tangents, one of them at the expected price.
   */
  private corners({ lowMw, highMw, lowPrice, highPrice }: Window, expectedPrice: number): Corner[] {
    const { curve, place } = this;
    const corners = [{ mw: lowMw, price: lowPrice, costEur: curve?.cost(lowMw) ?? 0 }];
    if (curve) {
      const add = (mw: number, marginal: number, sagEur: number = 0): void => {
        const [last, price] = [corners[corners.length - 1], clamp(marginal / place.hours, lowPrice, highPrice)];
        const inside = mw >= last.mw && price >= last.price && mw <= highMw;
        const fresh = (mw > last.mw || price > last.price) && (mw < highMw || price < highPrice);
        if (inside && fresh) corners.push({ mw, price, costEur: curve.cost(mw) - sagEur });
      };
      const centre = clamp(curve.leastAt(expectedPrice * place.hours), lowMw, highMw);
      const touches = SLOPE_OFFSETS.map((share) => centre + share * (highMw - lowMw));
      for (let k = curve.segmentAt(lowMw - OFF_GRAPH); k <= curve.segmentAt(highMw + OFF_GRAPH); k++) {
        add(curve.knots[k], curve.starts[k]);
        const [from, to] = [Math.max(curve.knots[k], lowMw), Math.min(curve.knots[k + 1], highMw)];
        let left = from;
        for (const right of curve.slope(k) > 0 && from < to
          ? [...touches.filter((mw) => mw > from && mw < to), to]
          : []) {
          add((left + right) / 2, curve.marginalOn(k, (left + right) / 2), (curve.slope(k) * (right - left) ** 2) / 8);
          left = right;
        }
        add(curve.knots[k + 1], curve.ends[k]);
      }
    }
    corners.push({ mw: highMw, price: highPrice, costEur: curve?.cost(highMw) ?? 0 });
    return corners;
  }

  /** Douglas and Peucker's simplification: the piece whose errors matter most is split next. */
  private pieces(corners: Corner[], expectedPrice: number, mostKnots: number, jumps: number[]): Piece[] {
    const { hours } = this.place;
    if (corners.length <= mostKnots) return corners.slice(1).map((_, k) => pieceOf(corners, k, k + 1));
    const net = corners.map(({ mw, costEur }) => costEur - expectedPrice * hours * mw);
    const least = Math.min(...net);
    const floorEur = 1e-9 + FLOOR_SHARE * (Math.min(net[0], net[net.length - 1]) - least);
    const leverMwh = hours * (corners[corners.length - 1].mw - corners[0].mw) * LEVER_SHARE;
    const urgency = ({ first, last, sagEur, above, below }: Piece): number =>
      last === first + 1
        ? -1
        : (sagEur + leverMwh * (above + below)) / (Math.min(net[first], net[last]) - least + floorEur);
    const beside = jumps.flatMap((jump) => [
      corners.findLastIndex(({ price }) => price < jump - JUMP_WIDTH),
      corners.findIndex(({ price }) => price > jump + JUMP_WIDTH),
    ]);
    const ends = [...new Set([0, corners.length - 1, ...beside.filter((at) => at >= 0)])].sort((a, b) => a - b);
    const pieces = ends.slice(1).map((last, k) => pieceOf(corners, ends[k], last));
    const urgencies = pieces.map(urgency);
    while (pieces.length + 1 < mostKnots) {
      const at = urgencies.indexOf(Math.max(...urgencies));
      const { first, split, last } = pieces[at];
      const halves = [pieceOf(corners, first, split), pieceOf(corners, split, last)];
      pieces.splice(at, 1, ...halves);
      urgencies.splice(at, 1, ...halves.map(urgency));
    }
    return pieces;
  }
}

/** The graph between two corners, and how far it lies from the straight line between them. */
interface Piece {
  first: number;
  last: number;
  /** The corner between them that lies furthest off. */
  split: number;
  sagEur: number;
  above: number;
  below: number;
}

function pieceOf(corners: Corner[], first: number, last: number): Piece {
  const piece = { first, last, split: (first + last) >> 1, sagEur: 0, above: 0, below: 0 };
  const [from, to] = [corners[first], corners[last]];
  if (to.mw === from.mw) return piece;
  let furthest = -1;
  for (let k = first + 1; k < last; k++) {
    const { mw, price, costEur } = corners[k];
    const share = (mw - from.mw) / (to.mw - from.mw);
    const off = price - from.price - share * (to.price - from.price);
    piece.above = Math.max(piece.above, off);
    piece.below = Math.max(piece.below, -off);
    piece.sagEur = Math.max(piece.sagEur, from.costEur + share * (to.costEur - from.costEur) - costEur);
    // Among corners that are about as far off, the middle one halves the cost's error too.
    const merit = (Math.abs(off) + 0.05 * (to.price - from.price)) * (0.1 + share * (1 - share));
    if (merit > furthest) [piece.split, furthest] = [k, merit];
  }
  return piece;
}
