// What the parts of a flow-based region are checked against.
import type { Scope } from '../checks/scope.js';
import { quote, quoteSome } from '../pointer.js';
import type { Mtu } from '../terms.js';

export type RegionMode = 'plain' | 'intuitive' | 'bilaterally-intuitive';

/** A region whose list of members is sound enough to check the rest against. */
export interface RegionScope {
  at: string;
  members: Set<string>;
  /** These two are undefined where they cannot be known. */
  mtu: Mtu | undefined;
  mode: RegionMode | undefined;
  scope: Scope;
}

export function checkMember({ members, scope }: RegionScope, id: string, pointer: string): boolean {
  if (members.has(id)) return true;
  if (!scope.findings.full) {
    scope.findings.add(pointer, `zone ${quote(id)} is not in the region, whose zones are ${quoteSome(members)}`);
  }
  return false;
}

/** Whether the ends, which `at` has under `keys`, are two different zones of the region. */
export function checkEnds(
  here: RegionScope,
  ends: (string | undefined)[],
  at: string,
  keys: (string | number)[],
  what: string,
): ends is string[] {
  const known = ends.map((id, end) => id !== undefined && checkMember(here, id, `${at}/${keys[end]}`));
  if (known.includes(false)) return false;
  if (ends[0] === ends[1])
    here.scope.findings.add(at, `both ends are ${quote(ends[0])}; ${what} joins two different zones`);
  return ends[0] !== ends[1];
}
