// Polls the service each second, and shows the session that the address names, or else the latest.
import type { SessionView } from '#dist/service/session/status.js';
import { ApiError, get } from './api.js';
import { byId, setText } from './dom.js';
import { onKeyChange, showLive, showLocked, showOffline } from './link.js';
import { latestOf, type SessionPage, showSessions } from './session-list.js';
import { showNothing, showNotice, showSession } from './stage.js';
import { themeButton } from './theme.js';

const POLL_MS = 1_000;
const LARGEST_PAGE = 200;

const dayFilter = byId('day') as HTMLInputElement;
let polling = new AbortController();

async function refresh(superseded: AbortSignal): Promise<void> {
  const pinnedId = new URLSearchParams(location.hash.slice(1)).get('session') || undefined;
  const day = dayFilter.validity.valid ? dayFilter.value : '';
  byId('follow').setAttribute('aria-current', String(!pinnedId));
  const page = await get<SessionPage>(day ? `v1/sessions?deliveryDay=${day}&limit=${LARGEST_PAGE}` : 'v1/sessions');
  superseded.throwIfAborted();
  const currentId = pinnedId ?? latestOf(page.sessions)?.id;
  showSessions(page, currentId);
  if (currentId === undefined) {
    if (day) showNotice('No sessions on this day', 'Clear the date to see the latest sessions.');
    else showNotice('No sessions yet', 'Post one to /v1/sessions, and it appears here with its progress and prices.');
    return;
  }
  const session =
    page.sessions.find(({ id }) => id === currentId) ??
    (await get<SessionView>(`v1/sessions/${encodeURIComponent(currentId)}`));
  superseded.throwIfAborted();
  await showSession(session, page.sessions, superseded);
}

/** False when only a key can help, so that there is no use in asking again. */
function explain(error: unknown): boolean {
  if (!(error instanceof ApiError)) {
    reportError(error);
    showOffline('The page could not show what the service sent; reloading it may help.');
  } else if (error.status === 401) {
    showSessions({ sessions: [] }, undefined);
    showNothing();
    showLocked();
    return false;
  } else if (error.status === 403 || error.status === 404) {
    showNotice(error.status === 403 ? 'Not allowed' : 'Not found', error.message);
    showLive();
  } else showOffline(error.message);
  return true;
}

async function poll(): Promise<void> {
  polling.abort();
  polling = new AbortController();
  const { signal } = polling;
  while (!signal.aborted) {
    try {
      await refresh(signal);
      if (!signal.aborted) showLive();
    } catch (error) {
      if (signal.aborted || !explain(error)) return;
    }
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

function showClock(): void {
  setText(byId('clock'), new Date().toLocaleTimeString('en-GB', { timeZoneName: 'short' }));
}

/** On a small screen the list of sessions is folded away. */
function unfold(open: boolean): void {
  byId('unfold').ariaExpanded = String(open);
}

byId('top').append(themeButton());
byId('unfold').addEventListener('click', () => unfold(byId('unfold').ariaExpanded !== 'true'));
addEventListener('hashchange', () => unfold(false));
addEventListener('hashchange', poll);
dayFilter.addEventListener('change', poll);
onKeyChange(poll);
setInterval(showClock, POLL_MS / 4);
showClock();
await poll();
