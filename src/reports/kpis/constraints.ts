// How often each kind of network constraint was given, and how often the result sat on it.
import { hoursOf } from '../../market/calendar.js';
import type { Envelope, LineSet, Mtu } from '../../market/market.js';
import { sum, TOLERANCE_MW, TOLERANCE_PRICE } from './numbers.js';
import type { Outcome } from './outcome.js';
import type { ConstraintUse, Kpis } from './schema.js';

/** A flow, a sum of flows or a net position, with its limits. */
interface Limited {
  mtu: Mtu;
  envelope: Envelope;
  valueMw: number[];
}

/** Whether a constraint binds in a period; undefined where there is none. */
type State = boolean | undefined;

interface Timeline {
  mtu: Mtu;
  states: State[];
}

export function constraintUse(outcome: Outcome): Kpis['constraints'] {
  const { market } = outcome;
  const lines = market.lines
    .map((line, index) => ({ ...line, valueMw: outcome.lines[index].flow }))
    .filter(({ decoupled }) => !decoupled);
  const sets = market.lineSets.map((set) => ({ ...set, valueMw: setFlowMw(set, outcome) }));
  const positions = market.zones.flatMap(({ mtu, netPosition }, index) =>
    netPosition ? [{ mtu, envelope: netPosition, valueMw: outcome.zones[index].netPosition }] : [],
  );
  return {
    lineCapacity: useOf(lines, atLimit),
    lineRamping: useOf(lines, atRamp),
    lineMinStable: useOf(lines, atMinStable),
    lineLosses: useOf(lines, (line, t) => (line.loss > 0 ? flows(line, t) : undefined)),
    lineTariffs: useOf(lines, (line, t) => (line.tariff[t] > 0 ? flows(line, t) : undefined)),
    lineSetLimit: useOf(sets, atLimit),
    lineSetRamping: useOf(sets, atRamp),
    lineSetMinStable: useOf(sets, atMinStable),
    netPositionLimit: useOf(positions, atLimit),
    netPositionRamping: useOf(positions, atRamp),
    netPositionMinStable: useOf(positions, atMinStable),
    flowBased: count(flowBasedTimelines(outcome)),
  };
}

function useOf<L extends Limited>(items: L[], stateOf: (item: L, period: number) => State): ConstraintUse {
  return count(items.map((item) => ({ mtu: item.mtu, states: item.valueMw.map((_, t) => stateOf(item, t)) })));
}

function count(timelines: Timeline[]): ConstraintUse {
  const hours = (counts: (state: State) => boolean): number[] =>
    timelines.map(({ mtu, states }) => states.filter(counts).length * hoursOf(mtu)).filter((total) => total > 0);
  const defined = hours((state) => state !== undefined);
  const binding = hours((state) => state === true);
  return {
    defined: defined.length,
    binding: binding.length,
    definedHours: sum(defined, (total) => total),
    bindingHours: sum(binding, (total) => total),
  };
}

function atBound(valueMw: number, lowerMw: number, upperMw: number): State {
  if (!Number.isFinite(lowerMw) && !Number.isFinite(upperMw)) return undefined;
  return valueMw <= lowerMw + TOLERANCE_MW || valueMw >= upperMw - TOLERANCE_MW;
}

function atLimit({ envelope, valueMw }: Limited, t: number): State {
  return atBound(valueMw[t], envelope.minMw[t], envelope.maxMw[t]);
}

function atRamp({ envelope, valueMw }: Limited, t: number): State {
  const { nominationMw, previousMw, rampDownMw, rampUpMw } = envelope;
  const beforeMw = t === 0 ? previousMw : valueMw[t - 1] + nominationMw[t - 1];
  if (beforeMw === undefined) return undefined;
  return atBound(valueMw[t] + nominationMw[t] - beforeMw, -rampDownMw[t], rampUpMw[t]);
}

function atMinStable({ envelope, valueMw }: Limited, t: number): State {
  const minimumMw = envelope.minStableMw[t];
  return minimumMw > 0 ? Math.abs(valueMw[t] + envelope.nominationMw[t]) <= minimumMw + TOLERANCE_MW : undefined;
}

function flows({ valueMw }: Limited, t: number): boolean {
  return Math.abs(valueMw[t]) > TOLERANCE_MW;
}

function setFlowMw({ mtu, members, envelope }: LineSet, { market, lines }: Outcome): number[] {
  return envelope.maxMw.map((_, t) =>
    sum(members, ({ line, sign }) => sign * lines[line].flow[Math.floor((t * mtu) / market.lines[line].mtu)]),
  );
}

function flowBasedTimelines({ market, regions }: Outcome): Timeline[] {
  return regions.flatMap(({ constraints }, index) => {
    const byId = new Map<string, Timeline>();
    for (const { id, shadowPrice } of constraints) {
      const timeline = byId.get(id) ?? { mtu: market.regions[index].mtu, states: [] };
      timeline.states.push(shadowPrice > TOLERANCE_PRICE);
      byId.set(id, timeline);
    }
    return [...byId.values()];
  });
}
