// Shares each merged column out among its curves. What the price decides is settled here; each step that stands
// exactly at the price gets a column, for the volume rules to decide.
import { hoursOf } from '../../market/calendar.js';
import type { Curve } from '../../market/market.js';
import { clamp, type Entry, type Program } from '../../solver/program.js';
import { type AuctionModel, type CurveNode, signOf } from '../model/model.js';
import { nodeInterval } from '../pricing/intervals.js';
import { tiedSegment } from './face.js';

export interface TiedStep {
  curve: Curve;
  column: number;
  quantityMw: number;
}

export interface SharedOut {
  /** What each curve trades whatever the tied steps do. */
  firmMw: Map<Curve, number>;
  tied: TiedStep[];
  /** Values of the new columns that agree with the solution. */
  start: Map<number, number>;
}

export function shareOut(
  model: AuctionModel,
  program: Program,
  values: Float64Array,
  earnings: Float64Array,
): SharedOut {
  const shared: SharedOut = { firmMw: new Map(), tied: [], start: new Map() };
  const addFirm = (curve: Curve, mw: number): unknown => shared.firmMw.set(curve, (shared.firmMw.get(curve) ?? 0) + mw);
  for (const { column, curves, volumeMw, side } of model.takers) {
    if (program.lower[column] === volumeMw) for (const curve of curves) addFirm(curve, curve.quantityMw[0]);
    else {
      const steps = curves.map((curve: Curve): [Curve, number] => [curve, curve.quantityMw[0]]);
      addTied(program, shared, steps, { column, sign: signOf(side), value: values[column], firmMw: 0 });
    }
  }
  for (const node of model.nodes) {
    const price = dividingPrice(model, node, values[node.column], earnings[node.column]);
    const steps: [Curve, number][] = [];
    let firmMw = 0;
    for (const { curve, firstSegment } of node.members) {
      const [inTheMoneyMw, atTheMoneyMw] = volumesAt(curve, firstSegment, price);
      addFirm(curve, inTheMoneyMw);
      firmMw += signOf(curve.side) * inTheMoneyMw;
      if (atTheMoneyMw > 0) steps.push([curve, atTheMoneyMw]);
    }
    addTied(program, shared, steps, { column: node.column, sign: 1, value: values[node.column], firmMw });
  }
  return shared;
}

/** A price at which the node's curves trade `value`: its own, unless a bound holds it away from that. */
function dividingPrice(model: AuctionModel, node: CurveNode, value: number, earned: number): number {
  const curve = model.program.curve[node.column];
  const tied = tiedSegment(model, node.column, value, earned);
  if (curve && tied !== undefined) return curve.starts[tied] / hoursOf(node.mtu);
  const [low, high] = nodeInterval(model, node, value);
  return low === -Infinity ? high - 1 : high === Infinity ? low + 1 : (low + high) / 2;
}

function volumesAt({ side, startPrice, endPrice, quantityMw }: Curve, first: number, price: number): [number, number] {
  const sign = signOf(side);
  let [inTheMoneyMw, atTheMoneyMw] = [0, 0];
  for (let k = first; k < quantityMw.length && sign * startPrice[k] <= sign * price; k++) {
    if (startPrice[k] !== endPrice[k]) {
      inTheMoneyMw += quantityMw[k] * Math.min(1, (price - startPrice[k]) / (endPrice[k] - startPrice[k]));
    } else if (startPrice[k] === price) atTheMoneyMw += quantityMw[k];
    else inTheMoneyMw += quantityMw[k];
  }
  return [inTheMoneyMw, atTheMoneyMw];
}

/** sign × column = firmMw + Σ tied sales − Σ tied purchases. */
interface Link {
  column: number;
  sign: number;
  value: number;
  firmMw: number;
}

function addTied(program: Program, shared: SharedOut, steps: [Curve, number][], link: Link): void {
  if (steps.length === 0) return;
  let missingMw = link.sign * link.value - link.firmMw;
  const entries: Entry[] = [[link.column, link.sign]];
  for (const [curve, quantityMw] of steps) {
    const column = program.addColumn({ lower: 0, upper: quantityMw });
    const mw = clamp(signOf(curve.side) * missingMw, 0, quantityMw);
    missingMw -= signOf(curve.side) * mw;
    shared.tied.push({ curve, column, quantityMw });
    shared.start.set(column, mw);
    entries.push([column, -signOf(curve.side)]);
  }
  program.addRow(entries, link.firmMw + missingMw, link.firmMw + missingMw);
}
