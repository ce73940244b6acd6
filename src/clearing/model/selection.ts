// Between selections, bounds and solutions.
import { createHash } from 'node:crypto';
import { AT_BOUND } from '../../solver/convex.js';
import { type Bound, type Box, setBounds } from '../../solver/program.js';
import { type AuctionModel, type Decision, OFF, ON, type Selection, UNDECIDED } from './model.js';

export function undecided(model: AuctionModel): Selection {
  return new Int8Array(model.decisions.length).fill(UNDECIDED);
}

export function boxOf(model: AuctionModel, selection: Selection): Box {
  const box = model.program.box();
  selection.forEach((branch: number, index: number): void => {
    if (branch !== UNDECIDED) setBounds(box, model.decisions[index].branches[branch]);
  });
  return box;
}

/** How far `values` lie from each branch. */
export function distances({ branches }: Decision, values: Float64Array): number[] {
  return branches.map((bounds) => distanceFrom(bounds, values));
}

function distanceFrom(bounds: Bound[], values: Float64Array): number {
  let sum = 0;
  for (const { column, lower, upper } of bounds) sum += Math.max(0, lower - values[column], values[column] - upper);
  return sum;
}

export function nearestBranch(decision: Decision, values: Float64Array): number {
  const all = distances(decision, values);
  return all.indexOf(Math.min(...all));
}

/** The network decisions that `values` leave between branches. */
export function brokenNetworkDecisions(model: AuctionModel, values: Float64Array): number[] {
  const broken: number[] = [];
  for (let index = model.units.length; index < model.decisions.length; index++) {
    if (model.decisions[index].branches.every((bounds) => distanceFrom(bounds, values) > AT_BOUND)) broken.push(index);
  }
  return broken;
}

/** Holds each minimum stable flow in the state that `values` show. */
export function holdStableFlows(model: AuctionModel, box: Box, values: Float64Array): void {
  for (const decision of model.decisions) {
    if (decision.kind === 'stable-flow') setBounds(box, decision.branches[nearestBranch(decision, values)]);
  }
}

export function isAccepted(ratio: number): boolean {
  return ratio > 1e-8;
}

/** Switches a unit off, and with it all its descendants. */
export function switchOff(model: AuctionModel, selection: Selection, unit: number): void {
  const queue = new Set([unit]);
  for (const index of queue) {
    selection[index] = OFF;
    for (const child of model.units[index].children) queue.add(child);
  }
}

/** Among identical orders, gives the acceptances to those whose hash comes first. Returns how many groups are split. */
export function orderTwins(model: AuctionModel, selection: Selection): number {
  let split = 0;
  for (const twins of model.twins) {
    const firstOn = twins.map((units: number[]): number => units.findIndex((unit) => selection[unit] === ON));
    const accepted = firstOn.filter((k: number): boolean => k >= 0).sort((a: number, b: number): number => a - b);
    twins.forEach((units: number[], rank: number): void => {
      for (let k = 0; k < units.length; k++) selection[units[k]] = accepted[rank] === k ? ON : OFF;
    });
    if (accepted.length > 0 && accepted.length < twins.length) split++;
  }
  return split;
}

/** Equal only for equal selections. */
export function keyOf(selection: Selection): string {
  return createHash('sha256').update(selection).digest('base64');
}
