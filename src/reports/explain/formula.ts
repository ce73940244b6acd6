// Arithmetic that is written down as it is done, so that a formula and its value cannot disagree.

/** Prices that differ by less are equal, and so are volumes. */
export const TOLERANCE = 0.001;

export interface Formula {
  text: string;
  value: number;
  /** A sum needs brackets inside a product. */
  shape: 'number' | 'product' | 'sum';
}

type Operand = Formula | number;

export function close(a: number, b: number): boolean {
  return Math.abs(a - b) <= TOLERANCE;
}

/** Plain digits, with no exponent and no binary noise. */
export function digits(value: number, decimals = 6): string {
  const text = (Math.abs(value) < 1e6 ? value.toFixed(decimals) : value.toFixed(6)).replace(/(\.\d*?)0+$/, '$1');
  return text.replace(/\.$/, '').replace(/^-0$/, '0');
}

export function formula(operand: Operand): Formula {
  if (typeof operand !== 'number') return operand;
  const text = digits(operand, 9);
  return { text: text.startsWith('-') ? `(${text})` : text, value: Number(text), shape: 'number' };
}

function bracketed(operand: Operand): string {
  const { text, shape } = formula(operand);
  return shape === 'sum' ? `(${text})` : text;
}

/** Terms that are a plain 0 are left out. */
export function plus(operands: Operand[]): Formula {
  const terms = operands.map(formula).filter(({ text }) => text !== '0');
  if (terms.length < 2) return terms[0] ?? formula(0);
  const value = terms.reduce((total, term) => total + term.value, 0);
  return { text: terms.map(({ text }) => text).join(' + '), value, shape: 'sum' };
}

export function minus(left: Operand, right: Operand): Formula {
  const [a, b] = [formula(left), formula(right)];
  return b.text === '0' ? a : { text: `${a.text} - ${bracketed(b)}`, value: a.value - b.value, shape: 'sum' };
}

/** Factors that are a plain 1 are left out. */
export function times(...operands: Operand[]): Formula {
  const factors = operands.map(formula).filter(({ text }) => text !== '1');
  if (factors.length < 2) return factors[0] ?? formula(1);
  const value = factors.reduce((product, factor) => product * factor.value, 1);
  return { text: factors.map(bracketed).join(' * '), value, shape: 'product' };
}

export function over(dividend: Operand, divisor: Operand): Formula {
  const [a, b] = [formula(dividend), formula(divisor)];
  if (b.text === '1') return a;
  const text = `${bracketed(a)} / ${b.shape === 'number' ? b.text : `(${b.text})`}`;
  return { text, value: a.value / b.value, shape: 'product' };
}

export function average(values: number[]): Formula {
  return over(plus(values), values.length);
}
