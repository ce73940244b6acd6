// What joins two zones: a line, or a border of a flow-based region. A border may be made of several links.
import { finest } from '../market/calendar.js';
import type { Line, Mtu, Region } from '../market/market.js';
import { overlapping, sum, tidy } from './numbers.js';
import type { Outcome } from './outcome.js';

export interface Link {
  from: number;
  to: number;
  mtu: Mtu;
  line?: Line;
  region?: Region;
  /** At the sending end, positive from → to. */
  flowMw: number[];
  receivedMw: number[];
  /** Net of tariffs. */
  incomeEur: number[];
  tsos: string[];
}

const known = new WeakMap<Outcome, Link[]>();

/** Worked out once, since a day's explanations each need them. Never change one. */
export function listLinks(outcome: Outcome): Link[] {
  const links = known.get(outcome) ?? findLinks(outcome);
  known.set(outcome, links);
  return links;
}

function findLinks(outcome: Outcome): Link[] {
  const { market } = outcome;
  const tsosOf = carryingTsos(outcome);
  const lines = market.lines.map((line, index): Link => {
    const { flow, received, congestionIncome } = outcome.result.lines[index];
    const { from, to, mtu } = line;
    const tsos = line.tsos.length > 0 ? line.tsos : tsosOf(from, to);
    return { from, to, mtu, line, flowMw: flow, receivedMw: received, incomeEur: congestionIncome, tsos };
  });
  const borders = market.regions.flatMap((region, index) =>
    regionExchanges(outcome, index).map((exchange): Link => {
      const [from, to, mtu] = [outcome.zoneIndex(exchange.from), outcome.zoneIndex(exchange.to), region.mtu];
      const incomeEur = exchange.flow.map((mw, period) =>
        tidy(((outcome.meanPrice(to, mtu, period) - outcome.meanPrice(from, mtu, period)) * mw * mtu) / 60),
      );
      const tsos = tsosOf(from, to);
      return { from, to, mtu, region, flowMw: exchange.flow, receivedMw: exchange.flow, incomeEur, tsos };
    }),
  );
  return [...lines, ...borders];
}

function regionExchanges({ result }: Outcome, index: number): { from: string; to: string; flow: number[] }[] {
  const scheduled = result.scheduledExchanges?.zones.filter(({ region }) => region === result.flowBased[index].id);
  return (
    scheduled?.map(({ from, to, flow }) => ({ from: from.zone, to: to.zone, flow })) ??
    result.flowBased[index].exchanges ??
    []
  );
}

/** The TSOs of the scheduling areas that carry the exchanges between two zones. */
function carryingTsos(outcome: Outcome): (from: number, to: number) => string[] {
  const { schedulingAreas = [], scheduledExchanges } = outcome.result;
  const tsos = new Map<string | undefined, string | undefined>(schedulingAreas.map(({ id, tso }) => [id, tso]));
  return (from, to) => {
    const [a, b] = [outcome.zoneId(from), outcome.zoneId(to)];
    const carriers = (scheduledExchanges?.areas ?? []).filter((part) => part.from.zone === a && part.to.zone === b);
    return distinct(carriers.flatMap((part) => [tsos.get(part.from.area) ?? [], tsos.get(part.to.area) ?? []].flat()));
  };
}

function distinct(names: string[]): string[] {
  return [...new Set(names)].sort();
}

/** One netted link for each pair of zones, from the lower index to the higher, at the finest MTU of its parts. */
export function mergeBorders(links: Link[]): Link[] {
  const borders = new Map<string, Link[]>();
  for (const link of links) {
    const key = [link.from, link.to].sort((a, b) => a - b).join();
    borders.set(key, [...(borders.get(key) ?? []), link]);
  }
  return [...borders.values()].map(mergeLinks).sort((a, b) => a.from - b.from || a.to - b.to);
}

function mergeLinks(parts: Link[]): Link {
  const [from, to] = [parts[0].from, parts[0].to].sort((a, b) => a - b);
  const mtu = finest(parts.map((part) => part.mtu));
  const merged: Link = { from, to, mtu, flowMw: [], receivedMw: [], incomeEur: [], tsos: [] };
  merged.tsos = distinct(parts.flatMap((part) => part.tsos));
  for (let period = 0; period < (parts[0].flowMw.length * parts[0].mtu) / mtu; period++) {
    const over = (read: (part: Link, own: number) => number): number =>
      tidy(sum(parts.map((part) => read(part, overlapping(mtu, period, part.mtu)[0]))));
    const atFromMw = over((part, own) => leavingMw(part, part.from === from, own));
    const atToMw = -over((part, own) => leavingMw(part, part.from === to, own)) + 0;
    const forward = atFromMw + atToMw >= 0;
    merged.flowMw.push(forward ? atFromMw : atToMw);
    merged.receivedMw.push(forward ? atToMw : atFromMw);
    merged.incomeEur.push(over((part, own) => (part.incomeEur[own] * mtu) / part.mtu));
  }
  return merged;
}

/** What leaves one end; negative when energy arrives there. */
export function leavingMw(link: Pick<Link, 'flowMw' | 'receivedMw'>, atFrom: boolean, period: number): number {
  const sign = atFrom ? 1 : -1;
  return sign * (sign * link.flowMw[period] > 0 ? link.flowMw : link.receivedMw)[period];
}
