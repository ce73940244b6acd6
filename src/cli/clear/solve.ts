// Clears one session in a thread, with progress on standard error and Ctrl-C to publish early.
import { blaming } from '../input.js';
import { ProgressDisplay } from '../progress.js';
import type { SessionText } from '../session.js';
import { checkSize } from '../session-text.js';
import { ClearingThread } from './handle.js';
import { watchInterrupts } from './interrupts.js';
import type { Assignment, Outcome } from './messages.js';

export async function solve(
  read: () => Promise<SessionText>,
  assignment: Pick<Assignment, 'options' | 'wantsSummary' | 'startedAtSeconds'>,
): Promise<Outcome> {
  const display = new ProgressDisplay(process.stderr);
  const thread = new ClearingThread((progress) => display.show(progress));
  try {
    // Until the session is read there is nothing to publish, and Ctrl-C ends the process as usual.
    const session = await read();

    await blaming(session.path, () => checkSize(session.text));
    watchInterrupts(
      () => thread.publishNow(),
      (note) => display.note(note),
    );
    return await thread.solve({ ...assignment, ...session });
  } finally {
    display.end();
    thread.close();
  }
}
