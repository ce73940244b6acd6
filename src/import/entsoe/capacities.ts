// A capacity document's series as lines. The service reads the same documents, but only into lines that exist.
import { locateDay } from '../../market/calendar.js';
import type { Mtu } from '../../market/market.js';
import { quote } from '../../market/pointer.js';
import type { ZoneInput } from '../../market/session.js';
import { checkSeriesCodes } from '../../reports/entsoe/codes.js';
import type { Element } from '../../reports/entsoe/element.js';
import { readInterval } from '../../reports/entsoe/intervals.js';
import type { Layout } from '../../reports/entsoe/layouts.js';
import { type LocalDay, readQuarters } from '../../reports/entsoe/points.js';
import { localDay } from '../day.js';
import type { Draft } from '../draft/draft.js';
import type { Link } from '../draft/lines.js';
import type { Source } from '../source.js';
import { count } from '../words.js';
import { spanOf } from './span.js';

const DC_LINK = 'A93';

export function capacitySource(name: string, root: Element, layout: Layout, timeZone: string): Source {
  const allSeries = root.some(layout.series);
  const span = spanOf(allSeries, layout.interval);
  const header = root.optional(layout.coveredInterval);
  const quartersOf = (series: Element, day: LocalDay): [number, number][] =>
    readQuarters(series, { layout, day, covered: header && readInterval(header) });
  // A document that contradicts itself must say so, and not merely that it is for another day.
  const ownDay = { ...locateDay(localDay(span.startMs, timeZone), timeZone), timeZone };
  for (const series of allSeries) {
    checkSeriesCodes(series, layout);
    quartersOf(series, ownDay);
  }

  const type = root.one(layout.type).text;
  const addTo = (draft: Draft): string => {
    const given = new Map<Link, Record<'forward' | 'backward', Map<number, number>>>();
    for (const series of allSeries) {
      const quarters = quartersOf(series, draft.day);
      if (quarters.length === 0) continue;
      const [from, to] = [layout.outArea, layout.inArea].map((end) =>
        zoneOf(series.one(end), mtuOf(series, layout), draft),
      );
      if (from === to) throw series.refusal(`both ends are zone ${quote(to.id)}`);
      const named = series.optional('connectingLine_RegisteredResource.mRID')?.text || undefined;
      const { link, direction } = named
        ? draft.lines.cable(from, to, name, named)
        : draft.lines.between(from, to, name);
      if (type === DC_LINK) link.line.kind ??= 'dc';
      const directions = given.get(link) ?? { forward: new Map(), backward: new Map() };
      given.set(link, directions);
      for (const [quarter, mw] of quarters) {
        const earlierMw = directions[direction].get(quarter) ?? mw;
        if (earlierMw !== mw)
          throw series.refusal(`line ${quote(link.line.id)} is given both ${earlierMw} and ${mw} MW at once`);
        directions[direction].set(quarter, mw);
      }
    }
    for (const [link, { forward, backward }] of given) {
      link.giveQuarters('forward', forward, name);
      link.giveQuarters('backward', backward, name);
    }
    if (given.size === 0) throw root.refusal(`no series falls on ${draft.session.deliveryDay}`);
    return count(given.size, 'line');
  };
  return { name, what: `ENTSO-E's capacities (${type})`, stage: 'capacities', span, addTo };
}

function mtuOf(series: Element, layout: Layout): Mtu {
  const resolutions = series.some('Period').map((period) => period.one(layout.resolution).text);
  return resolutions.includes('PT15M') ? 15 : resolutions.includes('PT30M') ? 30 : 60;
}

function zoneOf(domain: Element, mtu: Mtu, { zones }: Draft): ZoneInput {
  if (!zones.isListed || zones.find(domain.text)) return zones.published(domain.text, mtu, true);
  throw domain.refusal(
    `none of the zones ${zones.list()} has the eic ${quote(domain.text)}; give it in the zones table`,
  );
}
