// When a fine price is published at its limit, the mean that a coarser curve sees is not the one it was cleared at.
// Volume that would lose money at the published mean is withdrawn.

import { hoursOf } from '../../market/calendar.js';
import { AT_BOUND } from '../../solver/convex.js';
import type { Box } from '../../solver/program.js';
import { meanOver, rowsUnder } from '../model/balance.js';
import { type AuctionModel, type CurveNode, signOf } from '../model/model.js';
import { PRICE_NOISE } from '../pricing/dual-face.js';
import { nodeInterval } from '../pricing/intervals.js';
import type { TiedVolumes } from './product.js';
import type { PublishedPrices, Withholding } from './withholding.js';

/** Whether a coarser node that trades `value` is paradoxically accepted, or rejected, at the published prices. */
export function paradoxOf(
  model: AuctionModel,
  node: CurveNode,
  value: number,
  published: Float64Array,
): 'accepted' | 'rejected' | undefined {
  if (!node.coarseSide) return undefined;
  const mean = meanOver(rowsUnder(model, node.zone, node.mtu, node.period), published);
  const [low, high] = nodeInterval(model, node, value);
  if (mean < low - 10 * PRICE_NOISE) return node.coarseSide === 'sell' ? 'accepted' : 'rejected';
  if (mean > high + 10 * PRICE_NOISE) return node.coarseSide === 'sell' ? 'rejected' : 'accepted';
  return undefined;
}

/** For each node, a bracket of volumes: too little at one end, and too much at the other. */
export class Withdrawals implements Withholding {
  readonly name = 'coarse-curve-withdrawn';
  readonly departs = false;
  private readonly brackets = new Map<CurveNode, { leastMw: number; mostMw: number; capMw: number; tries: number }>();

  constructor(private readonly model: AuctionModel) {}

  get size(): number {
    return this.brackets.size;
  }

  get columns(): number[] {
    return [...this.brackets.keys()].map(({ column }) => column);
  }

  apply(box: Box): void {
    for (const [{ column, coarseSide }, { capMw }] of this.brackets) {
      if (coarseSide === 'sell') box.upper[column] = Math.min(box.upper[column], capMw);
      else box.lower[column] = Math.max(box.lower[column], -capMw);
    }
  }

  revise(values: Float64Array, { published }: PublishedPrices): boolean {
    const { model } = this;
    let changed = false;
    for (const node of model.nodes) {
      const paradox = paradoxOf(model, node, values[node.column], published);
      if (!paradox || !node.coarseSide) continue;
      const { minPrice, maxPrice } = model.market.zones[node.zone];
      const rows = rowsUnder(model, node.zone, node.mtu, node.period);
      const atLimit = (row: number): boolean =>
        published[row] >= maxPrice - AT_BOUND || published[row] <= minPrice + AT_BOUND;
      if (paradox === 'rejected' && rows.some(atLimit)) continue;
      const sign = signOf(node.coarseSide);
      const tradedMw = sign * values[node.column];
      const bracket = this.brackets.get(node) ?? { leastMw: 0, mostMw: Infinity, capMw: Infinity, tries: 0 };
      const curve = model.program.curve[node.column];
      const marginal = meanOver(rows, published) * hoursOf(node.mtu);
      const willingMw = sign > 0 ? (curve?.mostAt(marginal) ?? 0) : -(curve?.leastAt(marginal) ?? 0);
      if (paradox === 'accepted') bracket.mostMw = tradedMw;
      else bracket.leastMw = tradedMw;
      // What is willing at this mean is right unless the mean then moves. If it keeps moving, halve the bracket.
      const inside = willingMw >= bracket.leastMw && willingMw < bracket.mostMw && bracket.tries++ < 3;
      bracket.capMw = inside ? willingMw : (bracket.leastMw + bracket.mostMw) / 2;
      this.brackets.set(node, bracket);
      changed = true;
    }
    return changed;
  }
}

/** Fixes the nodes that a move on the face could leave accepted out of the money. */
export function holdCoarseCurves(model: AuctionModel, { face, values, published, held }: TiedVolumes): void {
  for (const node of held.length > 0 ? model.nodes : []) {
    const { column } = node;
    if ([face.lower[column], face.upper[column]].some((end) => paradoxOf(model, node, end, published) === 'accepted'))
      [face.lower[column], face.upper[column]] = [values[column], values[column]];
  }
}
