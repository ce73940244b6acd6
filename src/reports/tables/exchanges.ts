import type { Exchange, Party } from '../../market/exchanges.js';
import { stampFields, stamps } from '../clock.js';
import { listPositions, PARTY_LEVELS } from './positions.js';
import { defineTable, Mw, Name, OptionalName, type Scope } from './table.js';

/** With no `to`, the exchange is with all others. */
type Deal = Omit<Exchange, 'to'> & { to?: Party };

function bilateral({ outcome, selection, level }: Scope): Deal[] {
  const { zones = [], areas = [], hubs = [] } = outcome.result.scheduledExchanges ?? {};
  const exchanges =
    level === 'hubs' ? hubs.filter(({ from, to }) => selection.hasHub(from, to)) : level === 'areas' ? areas : zones;
  return exchanges.filter(
    ({ from, to, line, region }) => selection.hasBorder(from.zone, to.zone, line) && selection.hasRegion(region),
  );
}

/** What a party sends, less what it receives, is its net position: the verifier has checked that. */
function multilateral(scope: Scope): Deal[] {
  return listPositions(scope).map((party) => ({ from: party, mtuMinutes: party.mtu, flow: party.netPosition }));
}

export const scheduledExchanges = defineTable(
  {
    summary: 'Exchanges between zones, scheduling areas or hubs: pair by pair, or each against all others',
    filters: ['zone', 'border', 'region', 'hub', 'nemo'],
    levels: PARTY_LEVELS,
    hasMultilateral: true,
  },
  {
    fromZone: Name,
    fromArea: OptionalName,
    fromNemo: OptionalName,
    toZone: OptionalName,
    toArea: OptionalName,
    toNemo: OptionalName,
    line: OptionalName,
    region: OptionalName,
    ...stampFields,
    flow: Mw,
    received: Mw,
  },
  (scope) =>
    (scope.multilateral ? multilateral(scope) : bilateral(scope)).flatMap(
      ({ from, to, line = null, region = null, mtuMinutes, flow, received = flow }) =>
        stamps(scope.outcome.market, mtuMinutes).map((stamp, period) => ({
          fromZone: from.zone,
          fromArea: from.area ?? null,
          fromNemo: from.nemo ?? null,
          toZone: to?.zone ?? null,
          toArea: to?.area ?? null,
          toNemo: to?.nemo ?? null,
          line,
          region,
          ...stamp,
          flow: flow[period],
          received: received[period],
        })),
    ),
);
