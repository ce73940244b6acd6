// These benchmarks drive real processes with the tests' helpers, which clean up through a test's `teardown`.

/** `work` resolves to whether its target was met, which becomes the exit status. Its `end` cleans up early. */
export async function withTeardown(work) {
  const teardowns = [];
  async function end() {
    while (teardowns.length > 0) await teardowns.shift()();
  }
  const met = await work({ teardown: (teardown) => teardowns.unshift(teardown), end }).catch(console.error);
  await end();
  // After an error, other parts of the work may still be waiting.
  process.exit(met ? 0 : 1);
}

/** The service's own, not the tests' quick ones. */
export const SERVICE_DEFAULTS = { LOCK_SECONDS: '', SWEEP_SECONDS: '' };

export function percentiles(timesMs) {
  const sorted = timesMs.toSorted((a, b) => a - b);
  const at = (share) => Number(sorted[Math.ceil(share * sorted.length) - 1].toFixed(1));
  return { requests: sorted.length, 'p50 ms': at(0.5), 'p99 ms': at(0.99), 'max ms': at(1) };
}
