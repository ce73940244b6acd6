import fc from 'fast-check';
import t from 'tap';
import { roundToTick } from '../../dist/market/rounding.js';

const MODES = ['half-up', 'half-even', 'down'];

t.test('worked values', async (t) => {
  for (const [value, tick, ...expected] of [
    [1.005, 0.01, 1.01, 1, 1],
    [1.015, 0.01, 1.02, 1.02, 1.01],
    [-1.005, 0.01, -1.01, -1, -1],
    [0.3, 0.1, 0.3, 0.3, 0.3],
    [0.625, 0.25, 0.75, 0.5, 0.5],
    [12.5, 5, 15, 10, 10],
    [-0.004, 0.01, 0, 0, 0],
    [1.5e-7, 1e-7, 2e-7, 2e-7, 1e-7],
    [123456789012.35, 0.1, 123456789012.4, 123456789012.4, 123456789012.3],
  ]) {
    const exact = MODES.every((mode, index) => Object.is(roundToTick(value, tick, mode), expected[index]));
    t.ok(exact, `${value} to ${tick}`);
  }
  t.throws(() => roundToTick(Number.NaN, 1, 'down'), RangeError);
});

t.test("to cents, it agrees with Intl's decimal rounding", async (t) => {
  const formats = ['halfExpand', 'halfEven', 'trunc'].map(
    (roundingMode) => new Intl.NumberFormat('en', { roundingMode, maximumFractionDigits: 2, useGrouping: false }),
  );
  const property = fc.property(fc.integer({ min: -4e6, max: 4e6 }), (mills) =>
    MODES.every(
      (mode, index) => roundToTick(mills / 1000, 0.01, mode) === Number(formats[index].format(`${mills}e-3`)),
    ),
  );
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 3000 }));
});
