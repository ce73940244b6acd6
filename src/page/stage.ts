// The main area: one session, or a notice in its place.
import type { Overview } from '#dist/reports/kpis/overview-schema.js';
import type { Kpis } from '#dist/reports/kpis/schema.js';
import type { SessionView } from '#dist/service/status.js';
import { get } from './api.js';
import { byId, el, note, notice } from './dom.js';
import { dayName, moment } from './format.js';
import { failedView, openView, runningView, type View } from './pending-views.js';
import { resultView } from './result-view.js';
import { sessionLink, statusBadge } from './session-list.js';

type Build = (removed: AbortSignal) => View;

let current: { key: string; view: View; removal: AbortController } | undefined;

/** A view is built once, so that polling disturbs neither the pointer nor the scroll position. */
function mount(key: string, heading: HTMLElement[], build: Build): void {
  if (key === current?.key) return;
  current?.removal.abort();
  const removal = new AbortController();
  current = { key, view: build(removal.signal), removal };
  byId('heading').replaceChildren(...heading);
  byId('view').replaceChildren(...current.view.elements);
}

export function showNotice(title: string, text: string): void {
  document.title = 'dayahead';
  mount(title + text, [], () => ({ elements: [notice(title, text)] }));
}

export function showNothing(): void {
  document.title = 'dayahead';
  mount('', [], () => ({ elements: [] }));
}

/** Shows nothing new if `superseded` is aborted while the result loads. */
export async function showSession(session: SessionView, superseded: AbortSignal): Promise<void> {
  const key = `${session.id} ${session.status} ${session.attempts}`;
  if (key !== current?.key) {
    const build = await builderFor(session);
    if (superseded.aborted) return;
    document.title = `${session.deliveryDay} ${session.status} · dayahead`;
    mount(key, headingOf(session), build);
  }
  current?.view.update?.(session);
}

async function builderFor(session: SessionView): Promise<Build> {
  switch (session.status) {
    case 'open':
      return openView;
    case 'queued':
      return () => ({ elements: [notice('Waiting for a worker', 'The session starts as soon as one is free.')] });
    case 'running':
      return runningView;
    case 'failed':
      return () => failedView(session);
    case 'cancelled':
      return () => ({ elements: [notice('Cancelled', 'The operator cancelled this session, so it has no result.')] });
    case 'completed': {
      const path = `v1/sessions/${session.id}`;
      const [kpis, overview] = await Promise.all([get<Kpis>(`${path}/kpis`), get<Overview>(`${path}/overview`)]);
      return (removed) => ({ elements: resultView(kpis, overview, removed) });
    }
  }
}

function headingOf({ id, status, deliveryDay, startedAt, finishedAt, rerunOf, decoupled }: SessionView): HTMLElement[] {
  const parts = [el('h1', '', `Delivery ${dayName(deliveryDay)}`), statusBadge(status)];
  if (startedAt) parts.push(note(`started ${moment(startedAt)}`));
  if (finishedAt) parts.push(note(`${status === 'completed' ? 'published' : 'ended'} ${moment(finishedAt)}`));
  if (rerunOf) parts.push(el('span', 'note', 're-run of ', sessionLink(rerunOf, rerunOf.slice(0, 8))));
  const apart = [...decoupled.zones, ...decoupled.lines];
  if (apart.length > 0) parts.push(el('span', 'name warning', `Decoupled: ${apart.join(', ')}`));
  return [...parts, el('code', '', id)];
}
