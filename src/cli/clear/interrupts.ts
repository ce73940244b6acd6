// Ctrl-C during a clearing: the first asks for the result, and a second ends the process.
import { EXIT } from '../command.js';

/** npx and timeout pass on a signal that the whole process group has had already, so one key press can arrive twice. */
const ECHO_MS = 30;

export function watchInterrupts(publishNow: () => void, tell: (text: string) => void): void {
  let firstAtMs: number | undefined;
  process.on('SIGINT', () => {
    if (firstAtMs === undefined) {
      firstAtMs = performance.now();
      publishNow();
      tell('Interrupted: publishing the best valid result, or else the first one found. Press Ctrl-C again to abort.');
    } else if (performance.now() - firstAtMs > ECHO_MS) {
      tell('Aborted.');
      process.exit(EXIT.aborted);
    }
  });
}
