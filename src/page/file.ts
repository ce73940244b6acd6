// The portal in a file of its own, as `dayahead view` writes it: the days are in the page, and nothing is fetched.
import type { Snapshot } from '#dist/reports/portal/snapshot.js';
import { byId, el } from './dom.js';
import { fileSource } from './file-source.js';
import { DayTitle, type Neighbour } from './portal/day-title.js';
import { downloadMenu } from './portal/downloads.js';
import { sceneOf } from './portal/scene.js';
import { resultView } from './result-view.js';
import { themeButton } from './theme.js';

const days: Snapshot[] = JSON.parse(byId('days').textContent ?? '');
let removal = new AbortController();

function neighbour(index: number): Neighbour | undefined {
  const deliveryDay = days[index]?.portal.deliveryDay;
  return deliveryDay === undefined ? undefined : { deliveryDay, href: `#day=${deliveryDay}` };
}

function show(): void {
  const wanted = new URLSearchParams(location.hash.slice(1)).get('day');
  const index = Math.max(
    0,
    days.findIndex(({ portal }) => portal.deliveryDay === wanted),
  );
  const { portal, figures } = days[index];
  const source = fileSource(days[index]);
  removal.abort();
  removal = new AbortController();
  const title = new DayTitle(portal.deliveryDay);
  document.title = `${portal.deliveryDay} · dayahead`;
  byId('heading').replaceChildren(title.element, el('div', 'tools', downloadMenu(portal, source, removal.signal)));
  title.link({ previous: neighbour(index - 1), next: neighbour(index + 1) });
  byId('view').replaceChildren(...resultView(sceneOf(portal, source, removal.signal), figures));
}

byId('top').append(themeButton());
addEventListener('hashchange', show);
show();
