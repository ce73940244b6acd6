/** Lists of indices, one after another. */
export type Pattern = [starts: Int32Array, indices: Int32Array];

/** The indices of `keys` by key, rising, and where each key's start. */
export function grouped(keys: Int32Array, size: number): Pattern {
  const starts = new Int32Array(size + 1);
  for (let k = 0; k < keys.length; k++) starts[keys[k] + 1]++;
  for (let key = 0; key < size; key++) starts[key + 1] += starts[key];
  const next = starts.slice();
  const indices = new Int32Array(keys.length);
  for (let k = 0; k < keys.length; k++) indices[next[keys[k]]++] = k;
  return [starts, indices];
}
