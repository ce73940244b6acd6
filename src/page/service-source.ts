// Answers from the service, about one completed session.
import type { Curve } from '#dist/reports/portal/window.js';
import { download, get, REPORT_TIMEOUT_MS } from './api.js';
import type { Neighbour, Neighbours } from './portal/day-title.js';
import type { Source } from './portal/scene.js';
import type { SessionPage } from './session-list.js';

interface CornerRow {
  side: 'buy' | 'sell';
  price: number;
  volume: number;
}

export function serviceSource(sessionId: string): Source {
  const pathOf = (name: string, query: Record<string, string>): string =>
    `v1/sessions/${sessionId}/${name}?${new URLSearchParams(query)}`;
  const read = <T>(name: string, query: Record<string, string>, period: number): Promise<T> =>
    get(pathOf(name, { ...query, period: String(period) }), REPORT_TIMEOUT_MS);
  return {
    explain: ({ zone, border }, period) =>
      zone
        ? read('explanations/price', { zone: zone.id }, period)
        : read('explanations/flow', { border: border.id }, period),
    async curves({ id }, period) {
      const { rows } = await read<{ rows: CornerRow[] }>('curves', { zone: id }, period);
      const curveOf = (wanted: CornerRow['side']): Curve =>
        rows.filter(({ side }) => side === wanted).map(({ volume, price }) => [volume, price]);
      return { supply: curveOf('sell'), demand: curveOf('buy') };
    },
    download: (report, format) => download(pathOf(report, { format })),
    patienceMs: 200,
  };
}

/** The standing results of the nearest days. Sessions are listed by day, latest first, and then by age, newest first. */
export async function neighboursOf(day: string): Promise<Neighbours> {
  let next: Neighbour | undefined;
  let cursor = '';
  do {
    const page = await get<SessionPage>(`v1/sessions?status=completed&limit=200${cursor}`);
    for (const { id, deliveryDay } of page.sessions) {
      const neighbour = { deliveryDay, href: `#session=${id}` };
      if (deliveryDay < day) return { previous: neighbour, next };
      if (deliveryDay > day && deliveryDay !== next?.deliveryDay) next = neighbour;
    }
    cursor = page.nextCursor ? `&cursor=${page.nextCursor}` : '';
  } while (cursor);
  return { next };
}
