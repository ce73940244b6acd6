// The sessions by delivery day.
import type { SessionView } from '#dist/service/session/status.js';
import { byId, el, note } from './dom.js';
import { dayName, moment, words } from './format.js';

export interface SessionPage {
  sessions: SessionView[];
  nextCursor?: string;
}

let shown = '';

export function showSessions({ sessions, nextCursor }: SessionPage, currentId: string | undefined): void {
  const state = JSON.stringify([sessions.map(({ id, status }) => [id, status]), currentId, new Date().toDateString()]);
  if (state === shown) return;
  shown = state;
  const list = byId('sessions');
  const focused = list.querySelector<HTMLAnchorElement>('a:focus')?.hash;
  list.replaceChildren(
    ...sessions.flatMap((session, index) => [
      ...(session.deliveryDay === sessions[index - 1]?.deliveryDay ? [] : [el('h3', '', dayName(session.deliveryDay))]),
      entry(session, session.id === currentId),
    ]),
  );
  if (nextCursor) list.append(el('p', 'note more', 'Choose a day above to see older sessions.'));
  [...list.querySelectorAll('a')].find(({ hash }) => hash === focused)?.focus();
}

export function statusBadge(status: SessionView['status']): HTMLElement {
  return el('span', `status ${status}`, words(status));
}

export function sessionLink(id: string, ...children: (Node | string)[]): HTMLAnchorElement {
  const link = el('a', '', ...children);
  link.href = `#session=${id}`;
  return link;
}

/** A running session, or else the one where something last happened. */
export function latestOf(sessions: SessionView[]): SessionView | undefined {
  const isRunning = ({ status }: SessionView): number => Number(status === 'running');
  return sessions.toSorted((a, b) => isRunning(b) - isRunning(a) || lastChangeMs(b) - lastChangeMs(a)).at(0);
}

function lastChangeMs({ finishedAt, startedAt, createdAt }: SessionView): number {
  return Date.parse(finishedAt ?? startedAt ?? createdAt);
}

function entry(session: SessionView, isCurrent: boolean): HTMLElement {
  const { id, status, rerunOf } = session;
  const details = [note(moment(lastChangeMs(session))), el('code', '', id.slice(0, 8)), note(rerunOf ? 're-run' : '')];
  const link = sessionLink(id, statusBadge(status), ...details);
  link.setAttribute('aria-current', String(isCurrent));
  return link;
}
