// The work behind the portal's route. It runs in a thread, so nothing here imports the web framework.
import { Outcome } from '../../reports/outcome.js';
import { portalOf, type Rights } from '../../reports/portal/portal.js';
import type { CompletedSession } from '../../service/results/analysis.js';
import { type Blob, pack } from '../../service/storage/blob.js';
import { task } from '../../service/threads/task.js';

export function portal({ market, result }: CompletedSession, rights: Rights): Blob {
  return pack(JSON.stringify(portalOf(new Outcome(market, result), rights)));
}

export const PORTAL = task(import.meta.url, portal);
