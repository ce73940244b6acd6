// What limits a flow, a set of flows or a net position v(t), with n its long-term nomination:
//
//   min ≤ v ≤ max        −rampDown ≤ (v + n)(t) − (v + n)(t − 1) ≤ rampUp        v + n = 0  or  |v + n| ≥ minStable
import type { Conflict } from '../../market/errors.js';
import type { Envelope } from '../../market/market.js';
import { type Bound, type Entry, LAZY } from '../../solver/program.js';
import { type Draft, scaled } from '../model/model.js';

export interface Limited {
  kind: Conflict['kind'];
  id: string;
  envelope: Envelope;
  entriesAt(period: number): Entry[];
}

export function addEnvelope(draft: Draft, limited: Limited): void {
  addRange(draft, limited);
  addRamps(draft, limited);
  addStableFlow(draft, limited);
}

function addRange(draft: Draft, { kind, id, envelope, entriesAt }: Limited): void {
  envelope.minMw.forEach((minMw: number, period: number): void => {
    const maxMw = envelope.maxMw[period];
    if (minMw === -Infinity && maxMw === Infinity) return;
    const describe = (side: string): string => (side === 'lower' ? `at least ${minMw} MW` : `at most ${maxMw} MW`);
    const slack = draft.program.addRow(entriesAt(period), minMw, maxMw, LAZY);
    draft.labels.set(slack, { kind, id, period: period + 1, describe });
  });
}

export function addRamps(draft: Draft, { kind, id, envelope, entriesAt }: Limited): void {
  const { rampUpMw, rampDownMw, nominationMw, previousMw } = envelope;
  rampUpMw.forEach((upMw: number, period: number): void => {
    const downMw = rampDownMw[period];
    const before = period === 0 ? previousMw : nominationMw[period - 1];
    if (before === undefined || (upMw === Infinity && downMw === Infinity)) return;
    const givenMw = nominationMw[period] - before;
    const entries = entriesAt(period).concat(period === 0 ? [] : scaled(entriesAt(period - 1), -1));
    const from = period === 0 ? `yesterday's ${previousMw} MW` : `period ${period}`;
    const describe = (side: string): string =>
      side === 'lower' ? `may fall by ${downMw} MW from ${from}` : `may rise by ${upMw} MW from ${from}`;
    const slack = draft.program.addRow(entries, -downMw - givenMw, upMw - givenMw, LAZY);
    draft.labels.set(slack, { kind, id, period: period + 1, describe });
  });
}

export function addStableFlow(draft: Draft, { kind, id, envelope, entriesAt }: Limited): void {
  envelope.minStableMw.forEach((stableMw: number, period: number): void => {
    if (stableMw === 0) return;
    const idle = -envelope.nominationMw[period];
    const column = draft.program.addRow(entriesAt(period), -Infinity, Infinity, LAZY);
    const describe = (): string => `0 or at least ${stableMw} MW in either direction`;
    draft.labels.set(column, { kind, id, period: period + 1, describe });
    const branches: Bound[][] = [
      [{ column, lower: idle, upper: idle }],
      [{ column, lower: idle + stableMw, upper: Infinity }],
      [{ column, lower: -Infinity, upper: idle - stableMw }],
    ];
    draft.decisions.push({ kind: 'stable-flow', branches });
  });
}

export function forcedMw({ minMw, maxMw, nominationMw, minStableMw, previousMw = 0 }: Envelope): number {
  const nominatedMw = Math.max(...nominationMw.map(Math.abs));
  return Math.max(0, ...minMw, -Math.min(...maxMw), ...minStableMw) + 2 * nominatedMw + Math.abs(previousMw);
}
