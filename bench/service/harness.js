// These benchmarks drive real processes with the tests' helpers, which clean up through a test's `teardown`.

/** `work` resolves to whether its target was met, which becomes the exit status. */
export async function withTeardown(work) {
  const teardowns = [];
  try {
    if (!(await work({ teardown: (teardown) => teardowns.unshift(teardown) }))) process.exitCode = 1;
  } finally {
    for (const teardown of teardowns) await teardown();
  }
}
