// The part of the search space that a node stands for, and what can be deduced about it without an LP.
import { type Box, setBounds } from '../../../solver/program.js';
import { OFF, ON, type Selection, UNDECIDED } from '../../model/model.js';
import type { Cut } from '../cuts.js';
import type { Problem } from '../problem.js';
import { OFF_GRAPH, PriceGraph, type Window } from './price-graph.js';
import { jumpsOf, type StepGain, stepGainsOf } from './step-gains.js';

/** In EUR/MWh: more than the loss that pricing lets pass. */
const TOLERATED_LOSS = 4e-5;
const MOST_PASSES = 6;

export interface Domain {
  selection: Selection;
  /** One for each priced row. They are replaced, never changed, so copies can share them. */
  windows: Window[];
}

export function copyDomain({ selection, windows }: Domain): Domain {
  return { selection: selection.slice(), windows: windows.slice() };
}

export function covers(outer: Domain, inner: Domain): boolean {
  const holds = (window: Window, k: number): boolean => {
    const own = inner.windows[k];
    const volumes = own.lowMw >= window.lowMw && own.highMw <= window.highMw;
    return volumes && own.lowPrice >= window.lowPrice && own.highPrice <= window.highPrice;
  };
  const agrees = (branch: number, index: number): boolean => branch === UNDECIDED || branch === inner.selection[index];
  return outer.selection.every(agrees) && outer.windows.every(holds);
}

/** A unit all of whose prices are in the master problem. */
export interface PricedUnit {
  unit: number;
  stepGains: StepGain[];
  energyMwh: number;
  /** The loss that is within tolerance. */
  leewayEur: number;
  /** Itself first. */
  descendants: number[];
}

/** What stays the same throughout a tree. */
export class Space {
  readonly graphs: PriceGraph[];
  /** By balance row: its place among the priced rows, or −1. */
  readonly placeOf: Int32Array;
  readonly pricedUnits = new Map<number, PricedUnit>();
  /** By place: the prices at which the orders' gains jump most. */
  readonly jumps: number[][];
  private readonly base: Box;

  constructor(
    readonly problem: Problem,
    readonly pricedRows: number[],
    rootPrices: Float64Array,
  ) {
    const { program, zonePeriods, units, families } = problem;
    this.base = program.box();
    this.placeOf = new Int32Array(zonePeriods.length).fill(-1);
    this.graphs = pricedRows.map((row, place) => {
      this.placeOf[row] = place;
      const { curve } = zonePeriods[row];
      return new PriceGraph(curve === undefined ? undefined : program.curve[curve], zonePeriods[row]);
    });
    const jumps = jumpsOf(problem);
    this.jumps = pricedRows.map((row) => jumps.get(row) ?? []);
    for (const family of families) {
      if (family.some((unit) => units[unit].tradingRows.some((row) => this.placeOf[row] < 0))) continue;
      for (const unit of family) {
        const energyMwh = units[unit].energyMwh + 1;
        const descendants = new Set([unit]);
        for (const own of descendants) for (const child of units[own].children) descendants.add(child);
        const stepGains = stepGainsOf(problem, units[unit], rootPrices);
        const leewayEur = TOLERATED_LOSS * energyMwh;
        this.pricedUnits.set(unit, { unit, stepGains, energyMwh, leewayEur, descendants: [...descendants] });
      }
    }
  }

  boxOf({ selection }: Domain): Box {
    const box = { lower: this.base.lower.slice(), upper: this.base.upper.slice() };
    for (let index = 0; index < selection.length; index++) {
      if (selection[index] !== UNDECIDED) setBounds(box, this.problem.decisions[index].branches[selection[index]]);
    }
    return box;
  }

  /** The most that a whole unit can gain by its own condition, tolerance included. */
  mostGainEur({ unit, stepGains, leewayEur }: PricedUnit, { windows }: Domain): number {
    const { rows, mwh, askedEur } = this.problem.units[unit];
    let gainEur = leewayEur - askedEur;
    for (let k = 0; k < rows.length; k++) {
      const window = windows[this.placeOf[rows[k]]];
      gainEur += mwh[k] * (mwh[k] > 0 ? window.highPrice : window.lowPrice);
    }
    for (const { row, mostEur } of stepGains) {
      const { lowPrice: low, highPrice: high } = windows[this.placeOf[row]];
      gainEur += mostEur({ low, high, from: low, to: high });
    }
    return gainEur;
  }

  /** Narrows `domain` by links, groups, cuts, balance and the no-loss rule. False when it holds no valid result. */
  propagate(domain: Domain, cuts: readonly Cut[]): boolean {
    const { selection } = domain;
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      const before = selection.slice();
      if (!this.followRelations(selection) || !this.followCuts(selection, cuts)) return false;
      if (!this.followBalance(domain) || !this.rejectSureLosers(domain)) return false;
      if (before.every((branch, index) => branch === selection[index])) break;
    }
    return true;
  }

  private followRelations(selection: Selection): boolean {
    const { units, families, exclusive } = this.problem;
    for (const family of families) {
      if (family.length === 1) continue;
      for (const unit of family) {
        if (selection[unit] === ON && !units[unit].parents.every((own) => decide(selection, own, ON))) return false;
      }
      for (const unit of family.toReversed()) {
        if (selection[unit] === OFF && !units[unit].children.every((own) => decide(selection, own, OFF))) return false;
      }
    }
    for (const group of exclusive) {
      const room = group.reduce((left, unit) => left - (selection[unit] === ON ? units[unit].minRatio : 0), 1 + 1e-7);
      if (room < 0) return false;
      for (const unit of group) if (selection[unit] === UNDECIDED && units[unit].minRatio > room) selection[unit] = OFF;
    }
    return true;
  }

  private followCuts(selection: Selection, cuts: readonly Cut[]): boolean {
    for (const cut of cuts) {
      if (cut.some(([index, branch]) => selection[index] !== branch && selection[index] !== UNDECIDED)) continue;
      const open = cut.filter(([index]) => selection[index] === UNDECIDED);
      if (open.length === 0) return false;
      const [index, branch] = open[0];
      if (open.length === 1 && this.problem.decisions[index].branches.length === 2) selection[index] = 1 - branch;
    }
    return true;
  }

  /** The curves supply what the rest of the balance row leaves. */
  private followBalance(domain: Domain): boolean {
    const { program, zonePeriods } = this.problem;
    const box = this.boxOf(domain);
    return this.pricedRows.every((row, place) => {
      const { curve, hours } = zonePeriods[row];
      const window = domain.windows[place];
      holdTakers(zonePeriods[row], window, box);
      let [lowMw, highMw] = [-OFF_GRAPH, OFF_GRAPH];
      for (let k = program.rowStarts[row]; k < program.rowStarts[row + 1]; k++) {
        const column = program.rowColumns[k];
        const share = column === curve ? 0 : -program.rowValues[k] / hours;
        lowMw += share * (share > 0 ? box.lower[column] : box.upper[column]);
        highMw += share * (share > 0 ? box.upper[column] : box.lower[column]);
      }
      if (lowMw <= window.lowMw && highMw >= window.highMw) return true;
      return this.narrow(domain, place, { lowMw, highMw });
    });
  }

  /** False when nothing is left of the window. */
  narrow({ windows }: Domain, place: number, limits: Partial<Window>): boolean {
    const old = windows[place];
    const window = this.graphs[place].within({
      lowMw: Math.max(old.lowMw, limits.lowMw ?? -Infinity),
      highMw: Math.min(old.highMw, limits.highMw ?? Infinity),
      lowPrice: Math.max(old.lowPrice, limits.lowPrice ?? -Infinity),
      highPrice: Math.min(old.highPrice, limits.highPrice ?? Infinity),
    });
    if (window) windows[place] = window;
    return window !== undefined;
  }

  private rejectSureLosers(domain: Domain): boolean {
    const { selection } = domain;
    const gains = new Map<number, number>();
    // Children come before their parents.
    for (const priced of this.pricedUnits.values()) {
      const { unit, descendants } = priced;
      if (selection[unit] === OFF) continue;
      const gainEur = this.mostGainEur(priced, domain);
      gains.set(unit, gainEur);
      if (gainEur >= 0) continue;
      // No descendant has a larger ratio than it has.
      const helpEur = descendants.reduce(
        (sum, own) => sum + (selection[own] === OFF ? 0 : Math.max(0, gains.get(own) ?? Infinity)),
        0,
      );
      if (gainEur + helpEur < 0 && !decide(selection, unit, OFF)) return false;
    }
    return true;
  }
}

/** Price-taking volume is served in full unless the price can reach its limit. */
export function holdTakers(
  { takers, minPrice, maxPrice }: Problem['zonePeriods'][number],
  window: Window,
  box: Box,
): void {
  for (const { column, sign } of takers) {
    const room = sign > 0 ? window.lowPrice - minPrice : maxPrice - window.highPrice;
    if (room > 10 * OFF_GRAPH) box.lower[column] = box.upper[column];
  }
}

function decide(selection: Selection, index: number, branch: number): boolean {
  if (selection[index] === UNDECIDED) selection[index] = branch;
  return selection[index] === branch;
}
