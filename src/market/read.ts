// From a session as clients write it to the canonical market.
import { DEFAULT_TIME_ZONE, locateDay } from './calendar.js';
import { InputError } from './errors.js';
import type { Market, ZoneGroup } from './market.js';
import { toBook } from './normalise/books.js';
import { ascendingSet, compareIds, indexer, plain, sortedById } from './normalise/canonical.js';
import { type Frame, toLine, toLineSet, toRegion, toZone } from './normalise/network.js';
import type { Session } from './session.js';
import { validateSession } from './validate.js';

/** Throws an InputError that lists every problem. The market shares no object with the session. */
export function readMarket(session: unknown): Market {
  const problems = validateSession(session);
  if (problems.length > 0) throw new InputError(problems);
  return toMarket(session as Session);
}

function toMarket(session: Session): Market {
  const { deliveryDay, timeZone = DEFAULT_TIME_ZONE, options = {} } = session;
  const { dayStartMs, dayMinutes } = locateDay(deliveryDay, timeZone);
  const decoupledZones = new Set(session.decoupled?.zones);
  const decoupledLines = new Set(session.decoupled?.lines);
  const zones = sortedById(session.zones).map((zone) => toZone(zone, decoupledZones.has(zone.id), dayMinutes));
  const frame: Frame = { dayMinutes, zones, zoneIndex: indexer(zones) };
  const lines = sortedById(session.lines).map((line) => toLine(line, decoupledLines.has(line.id), frame));
  const lineIndex = indexer(lines);
  const toGroups = (groups: Session['balancingAreas']): ZoneGroup[] =>
    sortedById(groups).map((group) => ({ id: group.id, zones: ascendingSet(group.zones.map(frame.zoneIndex)) }));

  return {
    deliveryDay,
    timeZone,
    dayStartMs,
    dayMinutes,
    zones,
    lines,
    lineSets: sortedById(session.lineSets)
      .map((set) => toLineSet(set, lines, lineIndex, dayMinutes))
      .filter(({ members }) => members.some(({ line }) => !lines[line].decoupled)),
    regions: sortedById(session.flowBased).map((region) => toRegion(region, frame)),
    books: (session.orderBooks ?? [])
      .map((book) => toBook(book, frame))
      .sort((a, b) => a.zone - b.zone || compareIds(a.nemo, b.nemo)),
    balancingAreas: toGroups(session.balancingAreas),
    referenceRegions: toGroups(session.referenceRegions),
    areaBorders: (session.areaBorders ?? [])
      .map(({ from, to, thermalCapacity }) => ({ from, to, thermalCapacityMw: thermalCapacity }))
      .sort((a, b) => compareIds(a.from, b.from) || compareIds(a.to, b.to)),
    options: {
      timeLimitSeconds: options.timeLimitSeconds ?? 600,
      extensionSeconds: plain(options.extensionSeconds ?? 600),
      gapEur: plain(options.gapEur ?? 1),
    },
  };
}
