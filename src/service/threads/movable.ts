// Moving a buffer to another thread empties every view of its memory. So only a buffer that is known to be the one view
// is moved, and any other is copied.

const soleViews = new WeakSet<Uint8Array>();

/** Room that shares its memory with nothing. Its owner fills it, and then gives it up. */
export class Room {
  #buffer: Buffer = Buffer.allocUnsafeSlow(0);
  #filled = 0;

  get capacity(): number {
    return this.#buffer.length;
  }

  get filled(): number {
    return this.#filled;
  }

  growTo(capacity: number): void {
    const before = this.#buffer;
    this.#buffer = Buffer.allocUnsafeSlow(capacity);
    before.copy(this.#buffer, 0, 0, this.#filled);
  }

  append(chunk: Buffer): void {
    this.#filled += chunk.copy(this.#buffer, this.#filled);
  }

  /** What was appended, as a buffer that can be moved. The room is empty afterwards. */
  giveUp(): Buffer {
    const view = this.#buffer.subarray(0, this.#filled);
    [this.#buffer, this.#filled] = [Buffer.allocUnsafeSlow(0), 0];
    soleViews.add(view);
    return view;
  }
}

/** Empty unless `body` itself came from `Room.giveUp`. It is given out once. */
export function memoryToMove(body: Uint8Array): ArrayBuffer[] {
  return soleViews.delete(body) && body.length > 0 ? [body.buffer as ArrayBuffer] : [];
}
