// The textbook formulation, with every on/off decision relaxed: one column a step, every row present from the start.
// It covers what the generator's --steps-only sessions hold, and refuses the rest.

import { UsageError } from '../dist/cli/command.js';
import { hoursOf, periodCount } from '../dist/market/calendar.js';
import type { Book, ComplexOrder, Line, Market, Mtu, Order, Region } from '../dist/market/market.js';
import { lossOn } from '../dist/market/network/lines.js';
import type { ModelData, Solver } from '../dist/solver/highs.js';
import { MODEL_STATUS } from '../dist/solver/highs.js';

type Entry = [column: number, coefficient: number];

/** Minimises cost, which is −welfare. */
class Model {
  private readonly columns = { colCost: [] as number[], colLower: [] as number[], colUpper: [] as number[] };
  private readonly rows: { entries: Entry[]; lower: number; upper: number }[] = [];
  /** By zone and period: sales + imports − purchases − exports = 0. */
  private readonly balances: Entry[][][];

  constructor(readonly market: Market) {
    this.balances = market.zones.map(({ mtu }) =>
      Array.from({ length: periodCount(market, mtu) }, () => this.addRow([], 0, 0)),
    );
  }

  addColumn(costEur: number, lower: number, upper: number): number {
    this.columns.colLower.push(lower);
    this.columns.colUpper.push(upper);
    return this.columns.colCost.push(costEur) - 1;
  }

  addRow(entries: Entry[], lower: number, upper: number): Entry[] {
    this.rows.push({ entries, lower, upper });
    return entries;
  }

  /** A unit of the column brings `mw` into the zone throughout one period of `mtu` minutes. */
  inject(column: number, mw: number, zone: number, mtu: Mtu, period: number): void {
    const parts = mtu / this.market.zones[zone].mtu;
    for (let part = 0; part < parts; part++) this.balances[zone][period * parts + part].push([column, mw]);
  }

  data(): ModelData {
    const size = { numCols: this.columns.colCost.length, numRows: this.rows.length };
    const entries = this.rows.flatMap((row) => row.entries);
    const starts = [0];
    for (const row of this.rows) starts.push(starts[starts.length - 1] + row.entries.length);
    return {
      ...size,
      ...this.columns,
      rowLower: this.rows.map(({ lower }) => lower),
      rowUpper: this.rows.map(({ upper }) => upper),
      matrix: { format: 'csr', ...size, starts, indices: entries.map(([at]) => at), values: entries.map(([, a]) => a) },
    };
  }
}

export interface Relaxation {
  welfare: number;
  /** In HiGHS alone, without reading the session or building the model. */
  solveSeconds: number;
}

export function solveTextbook(solver: Solver, market: Market): Relaxation {
  refuseOtherFeatures(market);
  const model = new Model(market);
  for (const book of market.books) {
    addCurves(model, book);
    addBlocks(model, book);
    for (const order of book.complexOrders) addComplexOrder(model, order, book.zone);
  }
  for (const line of market.lines) addLine(model, line);
  for (const region of market.regions) addRegion(model, region);

  const lp = solver.create(model.data(), {});
  try {
    const startMs = performance.now();
    solver.guard(() => lp.run());
    const solveSeconds = (performance.now() - startMs) / 1000;
    if (lp.getModelStatus() !== MODEL_STATUS.optimal)
      throw new Error(`The LP ended with status ${lp.getModelStatus()}`);
    return { welfare: -lp.getObjectiveValue(), solveSeconds };
  } finally {
    solver.dispose(lp);
  }
}

function refuseOtherFeatures({ zones, lines, lineSets, regions, books, balancingAreas }: Market): void {
  const complexOrders = books.flatMap((book) => book.complexOrders);
  const features = {
    'sloped segments': books.some(({ curves }) =>
      curves.some(({ startPrice, endPrice }) => startPrice.some((price, index) => price !== endPrice[index])),
    ),
    'flexible orders or loops': books.some(
      (book) => book.flexibleOrders.length > 0 || book.blocks.some(({ loop }) => loop),
    ),
    'classic complex orders': complexOrders.some(({ variableTerm }) => variableTerm !== undefined),
    'gradients or scheduled stops': complexOrders.some(
      (order) => Math.min(order.gradientUpMw, order.gradientDownMw) < Infinity || order.scheduledStopPeriods > 0,
    ),
    'net position limits or decoupled zones': zones.some((zone) => zone.netPosition || zone.decoupled),
    'line sets or balancing areas': lineSets.length + balancingAreas.length > 0,
    'nominations or minimum stable flows': lines.some(({ envelope }) =>
      [...envelope.nominationMw, ...envelope.minStableMw].some((mw) => mw !== 0),
    ),
    'intuitive regions': regions.some(({ mode }) => mode !== 'plain'),
  };
  const [used] = Object.entries(features).find(([, present]) => present) ?? [];
  if (used) throw new UsageError(`the textbook model has no ${used}`);
}

function signOf({ side }: Order): number {
  return side === 'sell' ? 1 : -1;
}

function addStep(model: Model, order: Order, zone: number, period: number, price: number, mw: number): number {
  const column = model.addColumn(signOf(order) * price * hoursOf(order.mtu), 0, mw);
  model.inject(column, signOf(order), zone, order.mtu, period);
  return column;
}

function addCurves(model: Model, { curves, zone }: Book): void {
  for (const curve of curves) {
    for (const [step, mw] of curve.quantityMw.entries())
      addStep(model, curve, zone, curve.period, curve.startPrice[step], mw);
  }
}

function addBlocks(model: Model, { blocks, zone }: Book): void {
  const ratios = blocks.map((block) => {
    const energyMwh = block.quantitiesMw.reduce((total, mw) => total + mw, 0) * hoursOf(block.mtu);
    const column = model.addColumn(signOf(block) * block.price * energyMwh, 0, 1);
    for (const [offset, mw] of block.quantitiesMw.entries()) {
      model.inject(column, signOf(block) * mw, zone, block.mtu, block.firstPeriod + offset);
    }
    return column;
  });
  const groups = new Map<string, Entry[]>();
  for (const [index, { parents, exclusiveGroup }] of blocks.entries()) {
    for (const parent of parents) model.addRow(difference(ratios[parent], ratios[index]), 0, Infinity);
    if (exclusiveGroup === undefined) continue;
    const group = groups.get(exclusiveGroup) ?? model.addRow([], 0, 1);
    group.push([ratios[index], 1]);
    groups.set(exclusiveGroup, group);
  }
}

function addComplexOrder(model: Model, order: ComplexOrder, zone: number): void {
  const on = model.addColumn(order.fixedTermEur, 0, 1);
  for (const { period, steps, minQuantityMw } of order.periods) {
    const aboveMinimum = model.addRow([[on, -minQuantityMw]], 0, Infinity);
    for (const { price, quantityMw } of steps) {
      const column = addStep(model, order, zone, period, price, quantityMw);
      model.addRow([[on, quantityMw] as Entry, [column, -1]], 0, Infinity);
      aboveMinimum.push([column, 1]);
    }
  }
}

function difference(plus: number, minus: number): Entry[] {
  return [plus, minus].map((column, index) => [column, index === 0 ? 1 : -1]);
}

function addLine(model: Model, { from, to, mtu, loss, tariff, envelope }: Line): void {
  let previous: Entry[] | undefined;
  for (const [period, maxMw] of envelope.maxMw.entries()) {
    const send = (source: number, sink: number, leastMw: number, mostMw: number): number => {
      const column = model.addColumn(tariff[period] * hoursOf(mtu), Math.max(0, leastMw), Math.max(0, mostMw));
      model.inject(column, -1, source, mtu, period);
      model.inject(column, 1 - lossOn({ loss }, period, source === from ? 1 : -1), sink, mtu, period);
      return column;
    };
    const minMw = envelope.minMw[period];
    const forward = send(from, to, minMw, maxMw);
    const backward = send(to, from, -maxMw, -minMw);
    const [downMw, upMw] = [envelope.rampDownMw[period], envelope.rampUpMw[period]];
    const baseMw = previous ? 0 : envelope.previousMw;
    if (baseMw !== undefined && Math.min(downMw, upMw) < Infinity) {
      model.addRow([...difference(forward, backward), ...(previous ?? [])], baseMw - downMw, baseMw + upMw);
    }
    previous = difference(backward, forward);
  }
}

function addRegion(model: Model, { zones, mtu, constraints }: Region): void {
  const positions = Array.from({ length: periodCount(model.market, mtu) }, (_, period) => {
    const total = model.addRow([], 0, 0);
    return zones.map((zone) => {
      const column = model.addColumn(0, -Infinity, Infinity);
      model.inject(column, -1, zone, mtu, period);
      total.push([column, 1]);
      return column;
    });
  });
  for (const { period, ptdf, ramMw, preloadMw } of constraints) {
    const flow = ptdf.map((factor, member): Entry => [positions[period][member], factor]);
    model.addRow(flow, -Infinity, ramMw - preloadMw);
  }
}
