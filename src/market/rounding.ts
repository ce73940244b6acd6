// Rounding to a tick, on the decimal digits that a number prints as: 1.005 rounds half up to 1.01.
import type { Zone } from './market.js';

/** digits × 10^exponent. */
interface Decimal {
  digits: bigint;
  exponent: number;
}

export function roundToTick(value: number, tick: number, mode: Zone['rounding']): number {
  if (!Number.isFinite(value)) throw new RangeError(`Cannot round ${value}`);
  const size = toDecimal(Math.abs(value));
  const step = toDecimal(tick);
  const exponent = Math.min(size.exponent, step.exponent);
  const dividend = size.digits * 10n ** BigInt(size.exponent - exponent);
  const divisor = step.digits * 10n ** BigInt(step.exponent - exponent);

  let ticks = dividend / divisor;
  const beyondHalf = 2n * (dividend % divisor) - divisor;
  const tieGoesUp = mode === 'half-up' || ticks % 2n === 1n;
  if (mode !== 'down' && (beyondHalf > 0n || (beyondHalf === 0n && tieGoesUp))) ticks += 1n;

  const rounded = Number(`${ticks * step.digits}e${step.exponent}`);
  return value < 0 ? 0 - rounded : rounded;
}

function toDecimal(value: number): Decimal {
  const [mantissa, exponent] = value.toExponential().split('e');
  const digits = mantissa.replace('.', '');
  return { digits: BigInt(digits), exponent: Number(exponent) - digits.length + 1 };
}
