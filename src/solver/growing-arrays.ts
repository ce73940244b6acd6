// Typed arrays that grow. Unlike long plain arrays, they cost the garbage collector nothing.

export class Integers {
  items: Int32Array;
  length = 0;

  constructor(capacity: number) {
    this.items = new Int32Array(capacity);
  }

  /** Returns the item's place. */
  push(item: number): number {
    if (this.length === this.items.length) this.items = copied(this.items, new Int32Array(2 * this.length + 1));
    this.items[this.length] = item;
    return this.length++;
  }
}

/** Pairs of an index and a value. */
export class Pairs {
  indices: Int32Array;
  values: Float64Array;
  length = 0;

  constructor(capacity: number) {
    this.indices = new Int32Array(capacity);
    this.values = new Float64Array(capacity);
  }

  /** Returns the place of the first of `count` new pairs. */
  extend(count: number): number {
    this.length += count;
    if (this.length > this.indices.length) {
      this.indices = copied(this.indices, new Int32Array(2 * this.length));
      this.values = copied(this.values, new Float64Array(2 * this.length));
    }
    return this.length - count;
  }

  push(index: number, value: number): void {
    const at = this.extend(1);
    this.indices[at] = index;
    this.values[at] = value;
  }
}

function copied<T extends Int32Array | Float64Array>(from: T, into: T): T {
  into.set(from);
  return into;
}
