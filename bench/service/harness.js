// These benchmarks drive real processes with the tests' helpers, which clean up through a test's `teardown`.

/** `work` resolves to whether its target was met, which becomes the exit status. */
export async function withTeardown(work) {
  const teardowns = [];
  const met = await work({ teardown: (teardown) => teardowns.unshift(teardown) }).catch(console.error);
  while (teardowns.length > 0) await teardowns.shift()();
  // After an error, other parts of the work may still be waiting.
  process.exit(met ? 0 : 1);
}
