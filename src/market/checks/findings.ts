// The problems found so far in one session.
import type { Problem } from '../errors.js';
import { MAX_PROBLEMS } from '../limits.js';
import { isRecord, keysOf, quote } from '../pointer.js';

export class Findings {
  private readonly problems: Problem[];
  private readonly blanked: Set<string>;

  constructor(
    private readonly session: unknown,
    faults: Problem[],
    /** What a message calls an entry of each list. */
    private readonly nouns: Map<string, string>,
  ) {
    this.problems = [...faults];
    this.blanked = new Set(faults.map(({ pointer }) => pointer));
  }

  get full(): boolean {
    return this.problems.length >= MAX_PROBLEMS;
  }

  /** Whether a value is missing from the draft because its shape was wrong. That has been reported already. */
  wasBlanked(pointer: string): boolean {
    // Hashing a pointer for every order is slow, and nearly always nothing is blanked.
    return this.blanked.size > 0 && this.blanked.has(pointer);
  }

  add(pointer: string, detail: string): void {
    if (!this.full && !this.wasBlanked(pointer)) this.problems.push({ pointer, detail });
  }

  /** Reports an id that `seen` already holds; `seen` maps each id to its first place. */
  unique(seen: Map<string, string>, id: string | undefined, pointer: string, what: string, within: string): boolean {
    if (id === undefined) return false;
    const first = seen.get(id);
    if (first === undefined) seen.set(id, pointer);
    else this.add(pointer, `duplicate ${what} ${quote(id)}, first given at ${first}; it must be unique in ${within}`);
    return first === undefined;
  }

  list(): Problem[] {
    const problems = this.problems.map(({ pointer, detail }) => ({ pointer, detail: detail + this.owner(pointer) }));
    if (this.full) problems.push({ pointer: '', detail: `checking stopped after ${MAX_PROBLEMS} problems` });
    return problems;
  }

  /** A pointer counts list entries, which nobody wants to do by hand; so name the innermost thing with an id too. */
  private owner(pointer: string): string {
    const keys = keysOf(pointer);
    let owner = '';
    let value = this.session;
    for (const [depth, key] of keys.entries()) {
      value = Array.isArray(value) ? value[Number(key)] : isRecord(value) ? value[key] : undefined;
      const kind = this.nouns.get(keys[depth - 1]);
      if (kind && isRecord(value) && typeof value.id === 'string') owner = ` (${kind} ${quote(value.id)})`;
    }
    return keys.at(-1) === 'id' ? '' : owner;
  }
}
