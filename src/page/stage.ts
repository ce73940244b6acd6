// The main area: one session, or a notice in its place.
import type { Overview } from '#dist/reports/kpis/overview-schema.js';
import type { Kpis } from '#dist/reports/kpis/schema.js';
import type { Portal } from '#dist/reports/portal/schema.js';
import type { SessionView } from '#dist/service/session/status.js';
import { get, REPORT_TIMEOUT_MS } from './api.js';
import { byId, el, note, notice } from './dom.js';
import { moment } from './format.js';
import { failedView, openView, runningView, type View } from './pending-views.js';
import { DayTitle } from './portal/day-title.js';
import { downloadMenu } from './portal/downloads.js';
import { sceneOf } from './portal/scene.js';
import { resultView, type Search } from './result-view.js';
import { neighboursOf, serviceSource } from './service-source.js';
import { sessionLink, statusBadge } from './session-list.js';

type Build = (removed: AbortSignal) => View;

let current: { key: string; view: View; removal: AbortController } | undefined;

/** The title on show, and the list of sessions for which its links were last found. */
let titled: { title: DayTitle; listing?: string } | undefined;

/** A view is built once, so that polling disturbs neither the pointer nor the scroll position. */
function mount(key: string, heading: HTMLElement[], build: Build): void {
  if (key === current?.key) return;
  current?.removal.abort();
  const removal = new AbortController();
  current = { key, view: build(removal.signal), removal };
  byId('heading').replaceChildren(...heading);
  if (current.view.tool) byId('heading').append(el('div', 'tools', current.view.tool));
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

/** Shows nothing new if `superseded` is aborted while the result loads. `listed` are the sessions in the list. */
export async function showSession(session: SessionView, listed: SessionView[], superseded: AbortSignal): Promise<void> {
  const key = `${session.id} ${session.status} ${session.attempts}`;
  if (key !== current?.key) {
    byId('view').ariaBusy = 'true';
    const build = await builderFor(session).finally(() => byId('view').removeAttribute('aria-busy'));
    if (superseded.aborted) return;
    document.title = `${session.deliveryDay} ${session.status} · dayahead`;
    titled = { title: new DayTitle(session.deliveryDay) };
    mount(key, [titled.title.element, factsOf(session)], build);
  }
  current?.view.update?.(session);
  const shown = titled;
  const listing = listed.flatMap(({ id, status }) => (status === 'completed' ? id : [])).join();
  if (!shown || shown.listing === listing) return;
  shown.title.link(await neighboursOf(session.deliveryDay));
  shown.listing = listing;
}

async function loadResult(id: string): Promise<Build> {
  const path = `v1/sessions/${id}`;
  const portal = await get<Portal>(`${path}/portal`, REPORT_TIMEOUT_MS);
  const search = portal.offer.indicators ? await loadSearch(path) : undefined;
  const source = serviceSource(id);
  return (removed) => ({
    elements: resultView(sceneOf(portal, source, removed), search?.kpis, search),
    tool: downloadMenu(portal, source, removed),
  });
}

async function loadSearch(path: string): Promise<Search> {
  const [kpis, { progress }] = await Promise.all([get<Kpis>(`${path}/kpis`), get<Overview>(`${path}/overview`)]);
  return { kpis, progress };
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
    case 'completed':
      return loadResult(session.id);
  }
}

function factsOf({ id, status, startedAt, finishedAt, rerunOf, decoupled }: SessionView): HTMLElement {
  const parts = [statusBadge(status)];
  if (startedAt) parts.push(note(`started ${moment(startedAt)}`));
  if (finishedAt) parts.push(note(`${status === 'completed' ? 'published' : 'ended'} ${moment(finishedAt)}`));
  if (rerunOf) parts.push(el('span', 'note', 're-run of ', sessionLink(rerunOf, rerunOf.slice(0, 8))));
  const apart = [
    ...decoupled.zones,
    ...decoupled.lines,
    ...(decoupled.books ?? []).map(({ zone, nemo }) => `${zone}/${nemo}`),
  ];
  if (apart.length > 0) parts.push(el('span', 'name warning', `Decoupled: ${apart.join(', ')}`));
  return el('div', 'facts', ...parts, el('code', '', id));
}
