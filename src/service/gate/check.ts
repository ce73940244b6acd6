// Checks a stored session as it stands, so that a fault can be mended before the gate closes.
import type { Checked } from '../../market/checked.js';
import type { Caller } from '../access/access.js';
import type { Service } from '../service.js';
import { assemble } from '../session/assemble.js';
import { onLatestInput, type PackedInput, readInput } from '../session/documents.js';
import { requireSession } from '../session/sessions.js';
import { task } from '../threads/task.js';

export async function checkInput(input: PackedInput, ordersToCome: boolean): Promise<Checked> {
  // Only the thread that runs this needs the clearing's modules.
  const { check } = await import('../../auction/check.js');
  return check(assemble(input), { ordersToCome });
}

export async function checkSession(service: Service, id: string, caller: Caller): Promise<Checked> {
  const { input, open } = await onLatestInput(async () => {
    const record = await requireSession(service, id);
    return { input: await readInput(service, record), open: record.status === 'open' };
  });
  const checked = await service.reporting.run(task(import.meta.url, checkInput), input, open);
  if (caller.role === 'operator') return checked;
  // A problem quotes the order that has it.
  const hidden = { pointer: '/orderBooks', detail: 'an order book is not valid' };
  const ofNetwork = checked.problems.filter(({ pointer }) => !pointer.startsWith(hidden.pointer));
  return { ...checked, problems: ofNetwork.length < checked.problems.length ? [...ofNetwork, hidden] : ofNetwork };
}
