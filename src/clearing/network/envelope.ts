// What limits a flow, a set of flows or a net position v(t), with n its long-term nomination:
//
//   min ≤ v ≤ max        −rampDown ≤ (v + n)(t) − (v + n)(t − 1) ≤ rampUp        v + n = 0  or  |v + n| ≥ minStable
import { hoursOf } from '../../market/calendar.js';
import type { Conflict } from '../../market/errors.js';
import type { Envelope, Mtu } from '../../market/market.js';
import { withNominatedRamps } from '../../market/ramps.js';
import { type Bound, type Entry, LAZY } from '../../solver/program.js';
import { type AuctionModel, type Charge, type Draft, scaled } from '../model/model.js';
import { roundAll } from '../publish/round.js';
import { addWidenings } from './ramp-slack.js';

export interface Limited {
  kind: Conflict['kind'];
  id: string;
  envelope: Envelope;
  entriesAt(period: number): Entry[];
}

/** For a line set or a net position, which get a shadow price. */
export function addEnvelope(draft: Draft, limited: Limited, addMore: () => Charge[] = (): Charge[] => []): void {
  const charges = [addRange, addRamps, addStableFlow, addMore].flatMap((add) => add(draft, limited));
  draft.allocations.set(limited.envelope, charges);
}

function addRange(draft: Draft, { kind, id, envelope, entriesAt }: Limited): Charge[] {
  return envelope.minMw.flatMap((minMw: number, period: number): Charge[] => {
    const maxMw = envelope.maxMw[period];
    if (minMw === -Infinity && maxMw === Infinity) return [];
    const describe = (side: string): string => (side === 'lower' ? `at least ${minMw} MW` : `at most ${maxMw} MW`);
    const slack = draft.program.addRow(entriesAt(period), minMw, maxMw, LAZY);
    draft.labels.set(slack, { kind, id, period: period + 1, describe });
    return [{ period, slack, sign: 1 }];
  });
}

/** The change into a period. Yesterday's level is left to the caller. */
export function changeEntries({ entriesAt }: Limited, period: number): Entry[] {
  return entriesAt(period).concat(period === 0 ? [] : scaled(entriesAt(period - 1), -1));
}

/** For a row that holds sign × the change into a period. */
export function changeCharges(period: number, slack: number, sign: number): Charge[] {
  return [{ period, slack, sign }, ...(period === 0 ? [] : [{ period: period - 1, slack, sign: -sign }])];
}

export function addRamps(draft: Draft, limited: Limited): Charge[] {
  const { kind, id, envelope } = limited;
  const { rampUpMw, rampDownMw, nominationMw, previousMw } = withNominatedRamps(envelope, draft.market.options);
  return rampUpMw.flatMap((upMw: number, period: number): Charge[] => {
    const downMw = rampDownMw[period];
    const before = period === 0 ? previousMw : nominationMw[period - 1];
    if (before === undefined || (upMw === Infinity && downMw === Infinity)) return [];
    const givenMw = nominationMw[period] - before;
    const entries = changeEntries(limited, period);
    if (kind !== 'net-position') entries.push(...addWidenings(draft, upMw, downMw));
    const from = period === 0 ? `yesterday's ${previousMw} MW` : `period ${period}`;
    const describe = (side: string): string =>
      side === 'lower' ? `may fall by ${downMw} MW from ${from}` : `may rise by ${upMw} MW from ${from}`;
    const slack = draft.program.addRow(entries, -downMw - givenMw, upMw - givenMw, LAZY);
    draft.labels.set(slack, { kind, id, period: period + 1, describe });
    return changeCharges(period, slack, 1);
  });
}

export function addStableFlow(draft: Draft, { kind, id, envelope, entriesAt }: Limited): Charge[] {
  return envelope.minStableMw.flatMap((stableMw: number, period: number): Charge[] => {
    if (stableMw === 0) return [];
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
    return [{ period, slack: column, sign: 1 }];
  });
}

/** What one more MW of room would be worth in each period, in EUR/MWh; negative where a lower limit binds. */
export function shadowPrices(
  { program, allocations }: AuctionModel,
  envelope: Envelope,
  mtu: Mtu,
  duals: Float64Array,
): number[] {
  const prices = envelope.minMw.map(() => 0);
  for (const { period, slack, sign } of allocations.get(envelope) ?? []) {
    prices[period] -= (sign * duals[program.rowOfSlack[slack]]) / hoursOf(mtu);
  }
  return roundAll(prices);
}

export function forcedMw({ minMw, maxMw, nominationMw, minStableMw, previousMw = 0 }: Envelope): number {
  const nominatedMw = Math.max(...nominationMw.map(Math.abs));
  return Math.max(0, ...minMw, -Math.min(...maxMw), ...minStableMw) + 2 * nominatedMw + Math.abs(previousMw);
}
