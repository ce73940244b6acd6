// Long-term allocations: the capacity between two zones of a flow-based region that has been sold as rights.
import type { Static } from 'typebox';
import { type Draft, located } from '../checks/draft.js';
import { pairKey } from '../checks/zones.js';
import { closed, Id, Quantity, series } from '../fields.js';
import { expand } from '../normalise/canonical.js';
import { quote } from '../pointer.js';
import { checkEnds, type RegionScope } from './region-scope.js';
import type { Frame } from './rule.js';

export const AllocationInput = closed({ from: Id, to: Id, forward: series(Quantity), backward: series(Quantity) });
type AllocationInput = Static<typeof AllocationInput>;

/** It runs as it was given. Both series are 0 where an end is decoupled. */
export interface Allocation {
  from: number;
  to: number;
  forwardMw: number[];
  backwardMw: number[];
}

export function checkAllocations(allocations: Draft<AllocationInput[]>, here: RegionScope): void {
  const { mode, mtu, scope } = here;
  const pointer = `${here.at}/longTerm`;
  if (allocations.length > 0 && mode && mode !== 'plain') {
    scope.findings.add(pointer, `longTerm is allowed only in plain mode, and the mode is ${quote(mode)}`);
  }
  const seen = new Map<string, string>();
  for (const [allocation, at] of located(allocations, pointer)) {
    scope.checkSeriesFields(allocation, ['forward', 'backward'], mtu, at);
    const ends = [allocation.from, allocation.to];
    if (!checkEnds(here, ends, at, ['from', 'to'], 'a long-term allocation')) continue;
    const first = seen.get(pairKey(ends[0], ends[1]));
    const pair = `duplicate allocation between ${quote(ends[0])} and ${quote(ends[1])}`;
    if (first) scope.findings.add(at, `${pair}, first given at ${first}; give both directions in one entry`);
    else seen.set(pairKey(ends[0], ends[1]), at);
  }
}

export function toAllocations(
  allocations: AllocationInput[],
  count: number,
  { zones, zoneIndex }: Frame,
): Allocation[] {
  return allocations
    .map((allocation): Allocation => {
      const [from, to] = [allocation.from, allocation.to].map(zoneIndex);
      const lapsed = zones[from].decoupled || zones[to].decoupled;
      const [forwardMw, backwardMw] = [allocation.forward, allocation.backward].map((mw) =>
        expand(lapsed ? 0 : mw, count),
      );
      return { from, to, forwardMw, backwardMw };
    })
    .sort((a, b) => a.from - b.from || a.to - b.to);
}
