/** A fixed sequence that looks random (xorshift on 128 bits). It is seeded by a task's number, never by a clock. */
export class Random {
  private readonly state: Int32Array;

  constructor(seed: number) {
    this.state = Int32Array.of(Math.imul(seed + 1, 0x9e3779b1), 0x243f6a88, Math.imul(seed, 0x85ebca6b), 0x13198a2e);
    for (let k = 0; k < 16; k++) this.next();
  }

  /** Above 0 and below 1. */
  next(): number {
    const { state } = this;
    const mixed = state[0] ^ (state[0] << 11);
    state[0] = state[1];
    state[1] = state[2];
    state[2] = state[3];
    state[3] ^= (state[3] >>> 19) ^ mixed ^ (mixed >>> 8);
    return ((state[3] >>> 0) + 0.5) / 2 ** 32;
  }

  /** From 0 to count − 1. */
  below(count: number): number {
    return Math.floor(this.next() * count);
  }

  /** Evenly on a logarithmic scale. */
  between(least: number, most: number): number {
    return least * (most / least) ** this.next();
  }
}
