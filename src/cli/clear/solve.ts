// Clears one session in a thread, with progress on standard error and Ctrl-C to publish early.
import { blaming } from '../input.js';
import { ProgressDisplay } from '../progress.js';
import type { SessionText } from '../session.js';
import { checkSize } from '../session-text.js';
import { ClearingThread } from './handle.js';
import { watchInterrupts } from './interrupts.js';
import type { Assignment, Outcome } from './messages.js';

/** No text this short can exhaust memory, so it is counted while the other thread parses it. */
const HARMLESS_LENGTH = 2 ** 25;

export async function solve(
  read: () => Promise<SessionText>,
  assignment: Pick<Assignment, 'options' | 'wantsSummary' | 'startedAtSeconds'>,
): Promise<Outcome> {
  const display = new ProgressDisplay(process.stderr);
  const thread = new ClearingThread((progress) => display.show(progress));
  try {
    // Until the session is read there is nothing to publish, and Ctrl-C ends the process as usual.
    const session = await read();

    const check = (): Promise<void> => blaming(session.path, () => checkSize(session.text));
    const harmless = session.text.length <= HARMLESS_LENGTH;
    if (!harmless) await check();
    thread.start({ ...assignment, ...session });
    if (harmless) await check();
    watchInterrupts(
      () => thread.publishNow(),
      (note) => display.note(note),
    );
    return await thread.outcome();
  } finally {
    display.end();
    thread.close();
  }
}
