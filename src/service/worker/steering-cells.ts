// A clearing blocks its thread and reads no messages, so it is steered through shared memory.
import type { Steering } from './messages.js';

const EXTRA_MS = 0;
const PUBLISH_NOW = 1;

export function createCells(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT));
}

export function writeCells(cells: Int32Array, { extraSeconds, publishNow }: Steering): void {
  Atomics.store(cells, EXTRA_MS, Math.round(extraSeconds * 1000));
  Atomics.store(cells, PUBLISH_NOW, publishNow ? 1 : 0);
}

export function readCells(cells: Int32Array): Steering {
  return { extraSeconds: Atomics.load(cells, EXTRA_MS) / 1000, publishNow: Atomics.load(cells, PUBLISH_NOW) === 1 };
}
