// L D Lᵀ of a quasi-definite matrix, whose values change while its pattern stays. Such a matrix has this factorisation
// in any order (Vanderbei), so the order is chosen once, for sparsity alone, and nothing is pivoted.
// It is left-looking and supernodal: each panel takes the updates of the earlier ones, and is then factorised densely.
import { Integers } from '../growing-arrays.js';
import { minimumDegreeOrder } from './minimum-degree.js';
import { grouped, type Pattern } from './pattern.js';
import { type Supernodes, supernodesOf, WIDEST } from './supernodes.js';

/** A pivot that has cancelled to this share of its diagonal entry is noise, and its unknown is held at 0. */
const CANCELLED = 1e-15;
const HUGE = 1e100;
/** Two rows of a panel, times their pivots. As constants of the module, they are read without checks. */
const scaled = new Float64Array(WIDEST);
const scaledNext = new Float64Array(WIDEST);

export class SparseLdl {
  /** Of L, and the multiplications in one factorisation. */
  readonly entries: number = 0;
  readonly operations: number = 0;
  /** The nodes in order of elimination. All that follows counts in this order. */
  private readonly order: Int32Array;
  private readonly nodes: Supernodes;
  /** Each supernode's panel of L, row by row. */
  private readonly panelStarts: Int32Array;
  private readonly values: Float64Array;
  /** By edge: its place in `values`. */
  private readonly edgePlaces: Int32Array;
  /** By supernode: the earlier ones that update it. */
  private readonly sources: Pattern;
  private readonly pivots: Float64Array;
  private readonly scratch: Float64Array;
  /** By row: where it starts in the panel that is being worked on. */
  private readonly rowPlaces: Int32Array;

  /** Edge e is the entry between nodes `ends[2e]` and `ends[2e + 1]`. Edges in one place add up. */
  constructor(
    readonly size: number,
    ends: Int32Array,
  ) {
    this.order = minimumDegreeOrder(neighboursOf(size, ends));
    const places = new Int32Array(size);
    for (let place = 0; place < size; place++) places[this.order[place]] = place;
    const [columns, rows] = [new Int32Array(ends.length / 2), new Int32Array(ends.length / 2)];
    for (let edge = 0; edge < rows.length; edge++) {
      columns[edge] = Math.min(places[ends[2 * edge]], places[ends[2 * edge + 1]]);
      rows[edge] = Math.max(places[ends[2 * edge]], places[ends[2 * edge + 1]]);
    }
    const [edgeStarts, edges] = grouped(columns, size);
    this.nodes = supernodesOf([edgeStarts, edges.map((edge) => rows[edge])]);
    this.sources = sourcesOf(this.nodes);
    const { firstColumn, rowStarts } = this.nodes;
    this.panelStarts = new Int32Array(firstColumn.length);
    this.rowPlaces = places;
    this.edgePlaces = new Int32Array(rows.length);
    for (let node = 0; node + 1 < firstColumn.length; node++) {
      const [first, last, height] = [firstColumn[node], firstColumn[node + 1], rowStarts[node + 1] - rowStarts[node]];
      this.panelStarts[node + 1] = this.panelStarts[node] + height * (last - first);
      this.placeRows(node);
      for (let k = edgeStarts[first]; k < edgeStarts[last]; k++)
        this.edgePlaces[edges[k]] = places[rows[edges[k]]] + columns[edges[k]] - first;
      for (let below = height - (last - first); below < height; below++) {
        this.entries += below;
        this.operations += below ** 2 / 2;
      }
    }
    this.values = new Float64Array(this.panelStarts[firstColumn.length - 1]);
    this.pivots = new Float64Array(size);
    this.scratch = new Float64Array(size);
  }

  /** `diagonal` is by node, and its signs are those of the pivots. */
  factorise(diagonal: Float64Array, edgeValues: Float64Array): void {
    const { values, edgePlaces } = this;
    const { firstColumn, rowStarts } = this.nodes;
    const [sourceStarts, sources] = this.sources;
    values.fill(0);
    for (let edge = 0; edge < edgePlaces.length; edge++) values[edgePlaces[edge]] += edgeValues[edge];
    // By supernode: the first of its rows that has not yet updated another.
    const cursors = new Int32Array(rowStarts.length);
    for (let node = 0; node + 1 < firstColumn.length; node++) {
      if (sourceStarts[node] < sourceStarts[node + 1]) this.placeRows(node);
      for (let k = sourceStarts[node]; k < sourceStarts[node + 1]; k++)
        cursors[sources[k]] = this.update(node, sources[k], cursors[sources[k]]);
      this.factorisePanel(node, diagonal);
      cursors[node] = rowStarts[node] + firstColumn[node + 1] - firstColumn[node];
    }
  }

  /** Overwrites the right-hand side, which is by node. */
  solve(vector: Float64Array): void {
    const { size, order, panelStarts, values, pivots, scratch } = this;
    const { firstColumn, rowStarts, rows } = this.nodes;
    for (let place = 0; place < size; place++) scratch[place] = vector[order[place]];
    for (let node = 0; node + 1 < firstColumn.length; node++) {
      const width = firstColumn[node + 1] - firstColumn[node];
      for (let own = 0; own < width; own++) {
        const value = scratch[firstColumn[node] + own];
        let at = panelStarts[node] + (own + 1) * width + own;
        for (let k = rowStarts[node] + own + 1, end = rowStarts[node + 1]; k < end; k++, at += width)
          scratch[rows[k]] -= values[at] * value;
      }
    }
    for (let node = firstColumn.length - 2; node >= 0; node--) {
      const width = firstColumn[node + 1] - firstColumn[node];
      for (let own = width - 1; own >= 0; own--) {
        const column = firstColumn[node] + own;
        let value = scratch[column] / pivots[column];
        let at = panelStarts[node] + (own + 1) * width + own;
        for (let k = rowStarts[node] + own + 1, end = rowStarts[node + 1]; k < end; k++, at += width)
          value -= values[at] * scratch[rows[k]];
        scratch[column] = value;
        vector[order[column]] = value;
      }
    }
  }

  private placeRows(node: number): void {
    const { firstColumn, rowStarts, rows } = this.nodes;
    const width = firstColumn[node + 1] - firstColumn[node];
    for (let k = rowStarts[node], at = this.panelStarts[node]; k < rowStarts[node + 1]; k++, at += width)
      this.rowPlaces[rows[k]] = at;
  }

  /** With the source's rows from `from` on. Returns the first that lies beyond the target's columns. */
  private update(target: number, source: number, from: number): number {
    const { values, pivots, rowPlaces } = this;
    const { firstColumn, rowStarts, rows } = this.nodes;
    const width = firstColumn[source + 1] - firstColumn[source];
    const origin = this.panelStarts[source] - rowStarts[source] * width;
    const end = rowStarts[source + 1];
    let to = from;
    while (to < end && rows[to] < firstColumn[target + 1]) to++;
    for (let j = from; j < to; j++) {
      const left = rows[j] - firstColumn[target];
      if (width === 1) {
        const factor = values[origin + j] * pivots[firstColumn[source]];
        for (let i = j; i < end; i++) values[rowPlaces[rows[i]] + left] -= values[origin + i] * factor;
        continue;
      }
      const paired = j + 1 < to;
      for (let k = 0; k < width; k++) {
        scaled[k] = values[origin + j * width + k] * pivots[firstColumn[source] + k];
        scaledNext[k] = paired ? values[origin + (j + 1) * width + k] * pivots[firstColumn[source] + k] : 0;
      }
      this.subtractProducts(origin, width, j, end, left, paired ? rows[++j] - firstColumn[target] : left);
    }
    return to;
  }

  /** Of a source's rows with the two scaled ones, from two columns of the target. Four rows go together, to save loads. */
  private subtractProducts(
    origin: number,
    width: number,
    from: number,
    end: number,
    left: number,
    right: number,
  ): void {
    const { values, rowPlaces } = this;
    const { rows } = this.nodes;
    let i = from;
    for (; i + 3 < end; i += 4) {
      let a0 = 0;
      let a1 = 0;
      let b0 = 0;
      let b1 = 0;
      let c0 = 0;
      let c1 = 0;
      let d0 = 0;
      let d1 = 0;
      for (let k = 0, at = origin + i * width; k < width; k++, at++) {
        const first = scaled[k];
        const second = scaledNext[k];
        const a = values[at];
        const b = values[(at + width) | 0];
        const c = values[(at + width + width) | 0];
        const d = values[(at + width + width + width) | 0];
        a0 += a * first;
        a1 += a * second;
        b0 += b * first;
        b1 += b * second;
        c0 += c * first;
        c1 += c * second;
        d0 += d * first;
        d1 += d * second;
      }
      values[rowPlaces[rows[i]] + left] -= a0;
      values[rowPlaces[rows[i]] + right] -= a1;
      values[rowPlaces[rows[i + 1]] + left] -= b0;
      values[rowPlaces[rows[i + 1]] + right] -= b1;
      values[rowPlaces[rows[i + 2]] + left] -= c0;
      values[rowPlaces[rows[i + 2]] + right] -= c1;
      values[rowPlaces[rows[i + 3]] + left] -= d0;
      values[rowPlaces[rows[i + 3]] + right] -= d1;
    }
    for (; i < end; i++) {
      let a0 = 0;
      let a1 = 0;
      for (let k = 0, at = origin + i * width; k < width; k++, at++) {
        a0 += values[at] * scaled[k];
        a1 += values[at] * scaledNext[k];
      }
      values[rowPlaces[rows[i]] + left] -= a0;
      values[rowPlaces[rows[i]] + right] -= a1;
    }
  }

  private factorisePanel(node: number, diagonal: Float64Array): void {
    const { values, pivots } = this;
    const first = this.nodes.firstColumn[node];
    const width = this.nodes.firstColumn[node + 1] - first;
    const end = this.panelStarts[node + 1];
    for (let own = 0, top = this.panelStarts[node]; own < width; own++, top += width) {
      const given = diagonal[this.order[first + own]];
      let pivot = given + values[top + own];
      for (let k = 0; k < own; k++) {
        scaled[k] = values[top + k] * pivots[first + k];
        pivot -= values[top + k] * scaled[k];
      }
      pivots[first + own] = pivot / given > CANCELLED ? pivot : Math.sign(given) * HUGE;
      const inverse = 1 / pivots[first + own];
      for (let at = top + width; at < end; at += width) {
        let value = values[at + own];
        for (let k = 0; k < own; k++) value -= values[at + k] * scaled[k];
        values[at + own] = value * inverse;
      }
    }
  }
}

function sourcesOf({ firstColumn, rowStarts, rows }: Supernodes): Pattern {
  const count = firstColumn.length - 1;
  const nodeOf = new Int32Array(firstColumn[count]);
  for (let node = 0; node < count; node++) nodeOf.fill(node, firstColumn[node], firstColumn[node + 1]);
  const [sources, targets] = [new Integers(rows.length), new Integers(rows.length)];
  for (let node = 0; node < count; node++) {
    for (let k = rowStarts[node] + 1; k < rowStarts[node + 1]; k++) {
      if (nodeOf[rows[k]] === nodeOf[rows[k - 1]]) continue;
      sources.push(node);
      targets.push(nodeOf[rows[k]]);
    }
  }
  const [starts, places] = grouped(targets.items.subarray(0, targets.length), count);
  return [starts, places.map((place) => sources.items[place])];
}

function neighboursOf(size: number, ends: Int32Array): number[][] {
  const [starts, places] = grouped(ends, size);
  const met = new Int32Array(size).fill(-1);
  return Array.from({ length: size }, (_, node) => {
    const neighbours: number[] = [];
    for (let k = starts[node]; k < starts[node + 1]; k++) {
      const other = ends[places[k] ^ 1];
      if (met[other] !== node) neighbours.push(other);
      met[other] = node;
    }
    return neighbours;
  });
}
