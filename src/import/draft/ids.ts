// Ids that must be unique, for things that files name twice or not at all.

export const MAX_ID_LENGTH = 128;
const SUFFIX_ROOM = 10;

export class Ids {
  private readonly taken: Set<string> = new Set();
  private readonly repeats: Map<string, number> = new Map();

  has(id: string): boolean {
    return this.taken.has(id);
  }

  add(id: string): void {
    this.taken.add(id);
  }

  /** Takes the id that is wished for, or else one with " #2", " #3" and so on after it. */
  free(wish: string): string {
    const stem = wish.slice(0, MAX_ID_LENGTH - SUFFIX_ROOM).replace(/[\ud800-\udbff]$/, '');
    let id = wish.length <= MAX_ID_LENGTH ? wish : stem;
    while (this.taken.has(id)) {
      const repeat = (this.repeats.get(stem) ?? 1) + 1;
      this.repeats.set(stem, repeat);
      id = `${stem} #${repeat}`;
    }
    this.taken.add(id);
    return id;
  }
}
