import type { Envelope, Mtu } from '../../market/market.js';
import { stampFields, stamps } from '../clock.js';
import { defineTable, Mw, OptionalName, orNull, Price, type Scope } from './table.js';

interface Limited {
  names: { zone: string | null; lineSet: string | null };
  mtu: Mtu;
  envelope: Envelope;
  flow: number[];
  shadowPrice: number[];
}

function positions({ outcome: { market, result }, selection }: Scope): Limited[] {
  return market.zones.flatMap(({ id, mtu, netPosition: envelope }, index) => {
    const { netPosition: flow, netPositionShadowPrice: shadowPrice } = result.zones[index];
    return envelope && shadowPrice && selection.hasZone(id)
      ? [{ names: { zone: id, lineSet: null }, mtu, envelope, flow, shadowPrice }]
      : [];
  });
}

function sets({ outcome, selection }: Scope): Limited[] {
  const { lines, lineSets } = outcome.market;
  return (outcome.result.lineSets ?? []).flatMap(({ id, flow, shadowPrice }, index) => {
    const { mtu, members, envelope } = lineSets[index];
    const ends = members.flatMap(({ line }) => [lines[line].from, lines[line].to]).map((zone) => outcome.zoneId(zone));
    return selection.hasZone(...ends) ? [{ names: { zone: null, lineSet: id }, mtu, envelope, flow, shadowPrice }] : [];
  });
}

const finite = (mw: number): number | null => (Number.isFinite(mw) ? mw : null);

export const allocationConstraints = defineTable(
  { summary: 'The flow, limits and shadow price of each limited net position and each line set', filters: ['zone'] },
  {
    zone: OptionalName,
    lineSet: OptionalName,
    ...stampFields,
    flow: Mw,
    min: orNull(Mw),
    max: orNull(Mw),
    shadowPrice: Price,
  },
  (scope) =>
    [...positions(scope), ...sets(scope)].flatMap(({ names, mtu, envelope, flow, shadowPrice }) =>
      stamps(scope.outcome.market, mtu).map((stamp, period) => ({
        ...names,
        ...stamp,
        flow: flow[period],
        min: finite(envelope.minMw[period]),
        max: finite(envelope.maxMw[period]),
        shadowPrice: shadowPrice[period],
      })),
    ),
);
