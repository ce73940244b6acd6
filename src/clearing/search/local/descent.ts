// Local search on a neighbourhood's model. A move switches one unit, with the relatives and rivals that this takes,
// or resizes a partly accepted block. Losses are paid for at a rising weight until none is left.
import { clamp } from '../../../solver/program.js';
import type { Member, Neighbourhood } from './neighbourhood.js';

export interface Proposal {
  /** By member. */
  ratios: Float64Array;
  gainEur: number;
}

interface State extends Proposal {
  margins: Float64Array;
}

type Move = [member: number, ratio: number][];

const LOSS_WEIGHTS = [1, 10, 1000];
const MOST_MOVES = 60;
const KICKED_MEMBERS = 80;
const PASSES = 3;
const NEGLIGIBLE_EUR = 0.01;

function copyOf({ ratios, margins, gainEur }: State): State {
  return { ratios: ratios.slice(), margins: margins.slice(), gainEur };
}

export class Descent {
  private readonly members: Member[];
  private readonly pressure: Float64Array[];
  /** Each member's descendants. */
  private readonly lines: number[][];
  private readonly ancestors: number[][];
  private readonly trial: Float64Array;

  /** `caution` is the share of a predicted rise in a margin that is not relied on, and of a fall that is added. */
  constructor(
    { members, pressure }: Neighbourhood,
    private readonly caution: number,
  ) {
    this.members = members;
    this.pressure = pressure;
    this.lines = members.map((_: Member, index: number): number[] => this.closure(index, 'children').slice(1));
    this.ancestors = members.map((_: Member, index: number): number[] => this.closure(index, 'parents').slice(1));
    this.trial = new Float64Array(members.length);
  }

  /** The ratios found at which the model sees no loss, the best first. `start` must respect links and groups. */
  search(start: Float64Array): Proposal[] {
    const origin: State = {
      ratios: Float64Array.from(this.members, ({ ratio }: Member): number => ratio),
      margins: Float64Array.from(this.members, ({ marginEur }: Member): number => marginEur),
      gainEur: 0,
    };
    this.apply(origin, [...start.entries()]);
    let best = this.descend(copyOf(origin), -1);
    const all = best ? [best] : [];
    for (let pass = 0; pass < PASSES; pass++) {
      const before = best;
      for (let index = 0; index < Math.min(KICKED_MEMBERS, this.members.length); index++) {
        const state = copyOf(best ?? origin);
        this.apply(state, this.toggle(state, index));
        const found = this.descend(state, index);
        if (found) all.push(found);
        if (found && found.gainEur > (best?.gainEur ?? -Infinity) + NEGLIGIBLE_EUR) best = found;
      }
      if (best === before) break;
    }
    return all.sort((a: Proposal, b: Proposal): number => b.gainEur - a.gainEur);
  }

  /** Changes `state`, and returns it if it ends without a loss. */
  private descend(state: State, locked: number): State | undefined {
    for (const weight of LOSS_WEIGHTS) {
      for (let moves = 0; moves < MOST_MOVES; moves++) {
        const move = this.bestMove(state, locked, weight);
        if (!move) break;
        this.apply(state, move);
      }
      if (this.lossEur(state.ratios, state.margins) <= NEGLIGIBLE_EUR) return state;
    }
    return undefined;
  }

  private bestMove(state: State, locked: number, weight: number): Move | undefined {
    const lossEur = this.lossEur(state.ratios, state.margins);
    let best: Move | undefined;
    let bestScore = NEGLIGIBLE_EUR;
    const consider = (move: Move): void => {
      const gainEur = this.gainOf(state, move);
      if (gainEur + weight * lossEur <= bestScore) return;
      const score = gainEur + weight * (lossEur - this.lossAfter(state, move));
      if (score <= bestScore) return;
      best = move;
      bestScore = score;
    };
    for (let index = 0; index < this.members.length; index++) {
      const move = this.toggle(state, index);
      if (!move.some(([member]): boolean => member === locked)) consider(move);
      if (state.ratios[index] > 0 && this.isDivisible(index)) consider([[index, this.bestRatio(state, index)]]);
    }
    return best;
  }

  private isDivisible(index: number): boolean {
    const { minRatio, parents, children, rivals } = this.members[index];
    return minRatio < 1 && parents.length + children.length + rivals.length === 0;
  }

  private bestRatio({ ratios, margins }: State, index: number): number {
    if (!this.isDivisible(index)) return 1;
    return clamp(
      ratios[index] + margins[index] / this.pressure[index][index],
      Math.max(this.members[index].minRatio, 1e-6),
      1,
    );
  }

  private toggle(state: State, index: number): Move {
    const { ratios, margins } = state;
    const move: Move = [];
    const set = (member: number, ratio: number): void => {
      if (ratios[member] > 0 !== ratio > 0 && !move.some(([own]): boolean => own === member))
        move.push([member, ratio]);
    };
    const switchOff = (member: number): void => {
      set(member, 0);
      for (const descendant of this.lines[member]) set(descendant, 0);
    };
    if (ratios[index] > 0) {
      switchOff(index);
      return move;
    }
    set(index, this.bestRatio(state, index));
    for (const ancestor of this.ancestors[index]) set(ancestor, 1);
    // A parent that would lose on its own can only come in with children that pay for it.
    for (const child of margins[index] < 0 ? this.members[index].children : []) {
      if (margins[child] > 0 && this.members[child].parents.length === 1) set(child, 1);
    }
    for (let k = move.length - 1; k >= 0; k--) {
      for (const rival of this.members[move[k][0]].rivals) if (ratios[rival] > 0) switchOff(rival);
    }
    return move;
  }

  private closure(index: number, relation: 'parents' | 'children'): number[] {
    const found = new Set([index]);
    for (const member of found) for (const relative of this.members[member][relation]) found.add(relative);
    return [...found];
  }

  private gainOf({ ratios, margins }: State, move: Move): number {
    let gainEur = 0;
    for (const [member, ratio] of move) {
      let fall = 0;
      for (const [other, own] of move) fall += this.pressure[member][other] * (own - ratios[other]);
      gainEur += (ratio - ratios[member]) * (margins[member] - fall / 2);
    }
    return gainEur;
  }

  private press(margins: Float64Array, ratios: Float64Array, move: Move): void {
    for (const [member, ratio] of move) {
      const change = ratio - ratios[member];
      const row = this.pressure[member];
      if (change !== 0) for (let other = 0; other < row.length; other++) margins[other] -= row[other] * change;
    }
  }

  private apply(state: State, move: Move): void {
    state.gainEur += this.gainOf(state, move);
    this.press(state.margins, state.ratios, move);
    for (const [member, ratio] of move) state.ratios[member] = ratio;
  }

  private lossAfter({ ratios, margins }: State, move: Move): number {
    this.trial.set(margins);
    this.press(this.trial, ratios, move);
    const before = move.map(([member]): number => ratios[member]);
    for (const [member, ratio] of move) ratios[member] = ratio;
    const lossEur = this.lossEur(ratios, this.trial);
    for (let k = 0; k < move.length; k++) ratios[move[k][0]] = before[k];
    return lossEur;
  }

  private lossEur(ratios: Float64Array, margins: Float64Array): number {
    let lossEur = 0;
    for (let index = 0; index < ratios.length; index++) {
      if (ratios[index] === 0) continue;
      const { marginEur, excessEur, minRatio } = this.members[index];
      const doubtEur = this.caution * Math.abs(margins[index] - marginEur);
      let surplusEur = ratios[index] * (margins[index] + excessEur - doubtEur);
      // A block above its minimum ratio shrinks before it loses.
      if (surplusEur >= 0 || (ratios[index] > minRatio + 0.05 && this.isDivisible(index))) continue;
      for (const own of this.lines[index]) surplusEur += ratios[own] * Math.max(margins[own], 0);
      if (surplusEur < 0) lossEur -= surplusEur;
    }
    return lossEur;
  }
}
