/** constant + Σ coefficient × unknown. An unknown may appear more than once. */
export interface Linear {
  constant: number;
  terms: [unknown: number, coefficient: number][];
}

export function constant(value: number): Linear {
  return { constant: value, terms: [] };
}

export const ZERO = constant(0);

/** Σ weight × part. */
export function combine(...parts: [weight: number, part: Linear][]): Linear {
  const total = constant(0);
  for (const [weight, part] of parts) {
    total.constant += weight * part.constant;
    for (const [unknown, coefficient] of part.terms) total.terms.push([unknown, weight * coefficient]);
  }
  return total;
}

export function plus(left: Linear, right: Linear): Linear {
  return right === ZERO ? left : combine([1, left], [1, right]);
}

export function minus(left: Linear, right: Linear): Linear {
  return right === ZERO ? left : combine([1, left], [-1, right]);
}

export function mean(parts: Linear[]): Linear {
  if (parts.length === 1) return parts[0];
  return combine(...parts.map((part): [number, Linear] => [1 / parts.length, part]));
}
