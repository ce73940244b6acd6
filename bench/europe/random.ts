// Seeded draws (mulberry32). A session depends on the order of the draws, so moving one changes every benchmark.

export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = (seed * 2654435761) >>> 0;
  }

  /** In [0, 1). */
  next(): number {
    this.state = (this.state + 0x6d2b79f5) >>> 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  /** Both ends included. */
  whole(low: number, high: number): number {
    return Math.floor(this.between(low, high + 1));
  }

  pick<T>(list: T[]): T {
    return list[this.whole(0, list.length - 1)];
  }

  /** Close to a standard normal draw, within ±3. */
  bell(): number {
    return (this.next() + this.next() + this.next() - 1.5) * 2;
  }
}

export function round(value: number, decimals: number): number {
  return Number(value.toFixed(decimals));
}

export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

export function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
