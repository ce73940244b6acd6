import { createHash } from 'node:crypto';

/** Seeded draws, cut from a hash of the seed so that neighbouring seeds share nothing. */
export function seeded(seed) {
  let bytes = Buffer.alloc(0);
  let refills = 0;
  const unit = () => {
    if (bytes.length === 0) bytes = createHash('sha512').update(`${seed}/${refills++}`).digest();
    const value = bytes.readUInt32BE() / 2 ** 32;
    bytes = bytes.subarray(4);
    return value;
  };
  const integer = (low, high) => low + Math.floor(unit() * (high - low + 1));
  const shuffled = (list) =>
    list
      .map((item) => [unit(), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  return {
    integer,
    shuffled,
    chance: (probability) => unit() < probability,
    decimal: (low, high, digits) => Number((low + unit() * (high - low)).toFixed(digits)),
    pick: (list) => list[integer(0, list.length - 1)],
    some: (list, least, most = list.length) => shuffled(list).slice(0, integer(least, most)),
  };
}

export const range = (count, first = 0) => Array.from({ length: count }, (_, k) => first + k);
