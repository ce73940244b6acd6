// The part of a program that is in play near a guess, as a piecewise program:
//
// - a linear column that is firmly at a bound stays there;
// - a row that is far from its bounds or cannot reach them is left out, and one with a single column becomes its bound;
// - a curve is exact only near the guess;
// - a reservoir is a chain of links, whose rows and levels come after the program's own rows and columns.

import { type Box, clamp, gather, type Point } from '../program.js';
import { Equations, HELD } from './equations.js';
import type { Frame } from './frame.js';
import { type Link, linksOf } from './links.js';
import { Pieces, type PiecewiseProgram, TOLERANCE } from './pieces.js';

/** How far prices must move to stir a firm column. A long one sees their mean, which moves less, and makes fill. */
const FIRM = { short: 2, long: 0.35, longEntries: 5 };
/** Stands in for the open side of a row. */
const FAR = 1e5;

export class Restriction {
  /** Of the program, in play. */
  readonly rows: number[] = [];
  readonly columns: number[] = [];
  /** The other rows, but for those of reservoirs. */
  readonly leftRows: number[] = [];
  /** By column of the program: the guess, within its bounds. */
  readonly values: Float64Array;
  /** Those of a column that is not in play are its value. */
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly chains: Link[][];
  /** The links whose level may move. */
  private readonly levels: Link[];

  constructor(
    private readonly frame: Frame,
    private readonly box: Box,
    private readonly guess: Point,
    earnings: Float64Array,
  ) {
    const { program } = frame;
    this.values = guess.values.map((value, j) => clamp(value, box.lower[j], box.upper[j]));
    this.lower = box.lower.slice();
    this.upper = box.upper.slice();
    this.holdFirmColumns(earnings);
    const [held, within] = [
      { lower: this.lower, upper: this.upper },
      { values: this.values, duals: guess.duals },
    ];
    this.chains = program.reservoirs.map((reservoir) => linksOf(frame, reservoir, held, within, earnings));
    this.levels = this.chains.flat().filter(({ lower, upper }) => lower < upper);
    program.fillSlacks(this.values);
    const near = this.nearRows();
    for (const row of near) this.release(row);
    for (const row of near) if (frame.simple[row]) this.boundByRow(row);
    for (const row of near) if (this.limits(row)) this.rows.push(row);
    for (let j = 0; j < program.columnCount; j++) this.values[j] = clamp(this.values[j], this.lower[j], this.upper[j]);
    const used = new Uint8Array(program.columnCount);
    for (const row of this.rows) {
      used[program.slack[row]] = 1;
      for (let k = program.rowStarts[row]; k < program.rowStarts[row + 1]; k++) used[program.rowColumns[k]] = 1;
    }
    for (const [row, slack] of program.slack.entries())
      if (!used[slack] && !frame.stored[slack]) this.leftRows.push(row);
    for (const { flows } of this.chains.flat()) for (const [j] of flows) used[j] = 1;
    for (let j = 0; j < used.length; j++) {
      const inPlay = used[j] || (program.rowOfSlack[j] < 0 && !frame.stored[j]);
      if (inPlay && this.upper[j] - this.lower[j] > TOLERANCE) this.columns.push(j);
    }
  }

  /** The guess for its columns and rows. */
  start(): Point {
    const waterValues = this.chains.flat().map(({ waterValue }) => waterValue);
    return {
      values: this.byColumn(this.values, ({ level }) => level),
      duals: joined(gather(this.guess.duals, this.rows), waterValues),
    };
  }

  piecewise(): PiecewiseProgram {
    const { program, weights, stirred } = this.frame;
    const { columns, levels } = this;
    const count = columns.length + levels.length;
    const curves = columns.filter((j) => program.curve[j]);
    const pieces = new Pieces(count, curves.length, curves.filter((j) => stirred[j]).length);
    const firstPiece = new Int32Array(count + 1);
    columns.forEach((j, place) => {
      const curve = program.curve[j];
      if (curve) pieces.addCurve(curve, this.lower[j], this.upper[j], this.values[j], stirred[j] === 1);
      else pieces.add(this.upper[j] - this.lower[j], program.cost[j], 0);
      firstPiece[place + 1] = pieces.count;
    });
    levels.forEach(({ lower, upper }, place) => {
      pieces.add(upper - lower, 0, 0);
      firstPiece[columns.length + place + 1] = pieces.count;
    });
    return {
      ...this.equations(),
      base: this.byColumn(this.lower, ({ lower }) => lower),
      weights: this.byColumn(weights, () => 1),
      firstPiece,
      widths: pieces.widths.subarray(0, pieces.count),
      costs: pieces.costs.subarray(0, pieces.count),
      slopes: pieces.slopes.subarray(0, pieces.count),
    };
  }

  private byColumn(figures: Float64Array, ofLevel: (link: Link) => number): Float64Array {
    return joined(gather(figures, this.columns), this.levels.map(ofLevel));
  }

  private holdFirmColumns(earnings: Float64Array): void {
    const { program, weights, wanted, stored } = this.frame;
    const { starts } = program.columns();
    const { lower, upper, values } = this;
    for (let j = 0; j < values.length; j++) {
      if (wanted[j] || stored[j] || program.curve[j] || program.rowOfSlack[j] >= 0) continue;
      const gain = earnings[j] - program.cost[j];
      const price = starts[j + 1] - starts[j] < FIRM.longEntries ? FIRM.short : FIRM.long;
      if (Math.abs(gain) > price * weights[j] && weights[j] > 0 && upper[j] - lower[j] < FAR)
        lower[j] = upper[j] = values[j] = gain > 0 ? upper[j] : lower[j];
    }
  }

  private nearRows(): number[] {
    const { program, sights, wanted, stirred, stored } = this.frame;
    const rows: number[] = [];
    for (let row = 0; row < program.rowCount; row++) {
      const slack = program.slack[row];
      const room = Math.min(this.values[slack] - this.lower[slack], this.upper[slack] - this.values[slack]);
      if ((room <= sights[row] || wanted[slack] || stirred[slack]) && !stored[slack]) rows.push(row);
    }
    return rows;
  }

  /** The least and the most activity that a row can have, and how many of its columns can move. */
  private rangeOf(row: number): [least: number, most: number, moving: number] {
    const { rowStarts, rowColumns, rowValues } = this.frame.program;
    const { lower, upper } = this;
    let [least, most, moving] = [0, 0, 0];
    for (let k = rowStarts[row], end = rowStarts[row + 1]; k < end; k++) {
      const j = rowColumns[k];
      const value = rowValues[k];
      least += value * (value > 0 ? lower[j] : upper[j]);
      most += value * (value > 0 ? upper[j] : lower[j]);
      if (lower[j] < upper[j]) moving++;
    }
    return [least, most, moving];
  }

  /** Frees the columns of a row that cannot be met without them. */
  private release(row: number): void {
    const { rowStarts, rowColumns, slack } = this.frame.program;
    const [least, most] = this.rangeOf(row);
    if (least <= this.upper[slack[row]] + TOLERANCE && most >= this.lower[slack[row]] - TOLERANCE) return;
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      if (this.frame.stored[rowColumns[k]]) continue;
      this.lower[rowColumns[k]] = this.box.lower[rowColumns[k]];
      this.upper[rowColumns[k]] = this.box.upper[rowColumns[k]];
    }
  }

  private boundByRow(row: number): void {
    const { program } = this.frame;
    const { lower, upper } = this;
    const slack = program.slack[row];

    const [least, most, moving] = this.rangeOf(row);
    if (moving !== 1) return;
    let k = program.rowStarts[row];
    while (lower[program.rowColumns[k]] === upper[program.rowColumns[k]]) k++;
    const [j, value] = [program.rowColumns[k], program.rowValues[k]];

    const [under, over] = [Math.max(lower[slack] - least, 0), Math.max(most - upper[slack], 0)];
    lower[j] = Math.min(lower[j] + (value > 0 ? under : over) / Math.abs(value), upper[j]);
    upper[j] = Math.max(upper[j] - (value > 0 ? over : under) / Math.abs(value), lower[j]);
  }

  /** Whether a row can hold its columns back. If so, its slack gets bounds on both sides. */
  private limits(row: number): boolean {
    const { lower, upper, values } = this;
    const slack = this.frame.program.slack[row];
    const [least, most, moving] = this.rangeOf(row);
    if (moving === 0 || (least >= lower[slack] - TOLERANCE && most <= upper[slack] + TOLERANCE)) return false;
    const near = clamp(values[slack], lower[slack], upper[slack]);
    if (lower[slack] === -Infinity) lower[slack] = Math.max(Math.min(least, near) - (most - least), near - FAR);
    if (upper[slack] === Infinity) upper[slack] = Math.min(Math.max(most, near) + (most - least), near + FAR);
    return true;
  }

  private equations(): Pick<PiecewiseProgram, 'matrix' | 'rhs'> {
    const { program } = this.frame;
    const { rowStarts, rowColumns, rowValues } = program;
    const places = new Int32Array(program.columnCount).fill(HELD);
    this.columns.forEach((j, place) => {
      places[j] = place;
    });
    const equations = new Equations(this.rows.length + this.chains.flat().length);
    const add = (j: number, value: number): void => equations.add(places[j], value, this.values[j]);
    for (const row of this.rows) {
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) add(rowColumns[k], rowValues[k]);
      add(program.slack[row], -1);
      equations.close();
    }
    let count = this.columns.length;
    for (const chain of this.chains) {
      let before = { place: HELD, level: 0 };
      for (const { flows, held, level, lower, upper } of chain) {
        const after = { place: lower < upper ? count++ : HELD, level };
        for (const [j, value] of flows) add(j, value);
        equations.add(HELD, 1, held);
        equations.add(before.place, 1, before.level);
        equations.add(after.place, -1, level);
        equations.close();
        before = after;
      }
    }
    return { matrix: equations.matrix(count), rhs: equations.rhs };
  }
}

function joined(head: Float64Array, tail: number[]): Float64Array {
  const all = new Float64Array(head.length + tail.length);
  all.set(head);
  all.set(tail, head.length);
  return all;
}
