// The linear system of an interior-point step. With D for how far each column moves for a unit of its earnings,
//
//   A Δx = residual,        Δx = D Aᵀ Δy + drift
//
// Short columns are folded into the normal equations A D Aᵀ. A long one would make them dense, and stays an unknown.
import type { SparseColumns } from '../program.js';
import { SparseLdl } from './sparse-ldl.js';

const MOST_FOLDED_ENTRIES = 3;
/** Added to the diagonal of each row, which may have no short column. */
const ROW_SOFTNESS = 1e-4;

export interface Step {
  /** By row, and by column. */
  duals: Float64Array;
  earnings: Float64Array;
  values: Float64Array;
}

export class NewtonSystem {
  readonly factors: SparseLdl;
  /** By column: its unknown, or −1 if it is folded. */
  private readonly nodes: Int32Array;
  private readonly diagonal: Float64Array;
  private readonly edges: Float64Array;
  private readonly vector: Float64Array;

  constructor(
    private readonly matrix: SparseColumns,
    private readonly rowCount: number,
    readonly mobility: Float64Array,
    private readonly softness: number = ROW_SOFTNESS,
  ) {
    const { starts, rows } = matrix;
    let size = rowCount;
    this.nodes = new Int32Array(mobility.length).map((_, j) =>
      starts[j + 1] - starts[j] > MOST_FOLDED_ENTRIES ? size++ : -1,
    );
    const ends = new Int32Array(2 * rows.length);
    let count = 0;
    const link = (from: number, to: number): void => {
      ends[count++] = from;
      ends[count++] = to;
    };
    for (let j = 0; j < mobility.length; j++) {
      for (let k = starts[j]; k < starts[j + 1]; k++) {
        if (this.nodes[j] >= 0) link(rows[k], this.nodes[j]);
        else for (let l = starts[j]; l < k; l++) link(rows[k], rows[l]);
      }
    }
    this.factors = new SparseLdl(size, ends.subarray(0, count));
    this.diagonal = new Float64Array(size);
    this.vector = new Float64Array(size);
    this.edges = new Float64Array(count / 2);
  }

  /** For the mobilities as they now are. */
  factorise(): void {
    const { nodes, diagonal, edges, mobility } = this;
    const { starts, rows, values } = this.matrix;
    diagonal.fill(this.softness);
    for (let j = 0, edge = 0; j < nodes.length; j++) {
      if (nodes[j] >= 0) {
        diagonal[nodes[j]] = -1 / mobility[j];
        for (let k = starts[j]; k < starts[j + 1]; k++) edges[edge++] = values[k];
        continue;
      }
      for (let k = starts[j]; k < starts[j + 1]; k++) {
        const scaled = values[k] * mobility[j];
        diagonal[rows[k]] += scaled * values[k];
        for (let l = starts[j]; l < k; l++) edges[edge++] = scaled * values[l];
      }
    }
    this.factors.factorise(diagonal, edges);
  }

  solve(residual: Float64Array, drift: Float64Array, step: Step): void {
    const { nodes, vector, mobility } = this;
    const { starts, rows, values } = this.matrix;
    vector.set(residual);
    for (let j = 0; j < nodes.length; j++) {
      if (nodes[j] >= 0) vector[nodes[j]] = -drift[j] / mobility[j];
      else for (let k = starts[j]; k < starts[j + 1]; k++) vector[rows[k]] -= values[k] * drift[j];
    }
    this.factors.solve(vector);
    step.duals.set(vector.subarray(0, this.rowCount));
    for (let j = 0; j < nodes.length; j++) {
      let earned = 0;
      for (let k = starts[j]; k < starts[j + 1]; k++) earned += values[k] * vector[rows[k]];
      step.earnings[j] = earned;
      step.values[j] = nodes[j] >= 0 ? vector[nodes[j]] : mobility[j] * earned + drift[j];
    }
  }
}
