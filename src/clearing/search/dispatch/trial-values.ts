/** Numbers whose changes are on trial until they are kept or dropped. */
export class TrialValues {
  readonly values: Float64Array;
  /** The first `count` of these are the indices changed, and what each held before. */
  readonly changed: Int32Array;
  readonly before: Float64Array;
  count = 0;
  private readonly marked: Uint8Array;

  constructor(size: number) {
    this.values = new Float64Array(size);
    this.changed = new Int32Array(size);
    this.before = new Float64Array(size);
    this.marked = new Uint8Array(size);
  }

  isChanged(index: number): boolean {
    return this.marked[index] === 1;
  }

  touch(index: number): void {
    if (this.marked[index]) return;
    this.marked[index] = 1;
    this.changed[this.count] = index;
    this.before[this.count++] = this.values[index];
  }

  set(index: number, value: number): void {
    this.touch(index);
    this.values[index] = value;
  }

  /** Of the values' sum. */
  growth(): number {
    let sum = 0;
    for (let k = 0; k < this.count; k++) sum += this.values[this.changed[k]] - this.before[k];
    return sum;
  }

  keep(): void {
    for (let k = 0; k < this.count; k++) this.marked[this.changed[k]] = 0;
    this.count = 0;
  }

  drop(): void {
    for (let k = 0; k < this.count; k++) this.values[this.changed[k]] = this.before[k];
    this.keep();
  }
}
