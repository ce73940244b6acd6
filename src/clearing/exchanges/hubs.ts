// Exchanges between hubs, which follow from who ships each area's exports.
import type { ScheduledExchanges } from '../../market/exchanges.js';
import type { Mtu } from '../../market/market.js';
import type { Solver } from '../../solver/highs.js';
import type { AreaParty, HubParty } from './parties.js';
import { published, sum } from './series.js';
import { planShipments, type Shipment } from './shipping.js';
import type { Transfer } from './transfer.js';

/** One area in one period. */
interface Plan {
  shipments: Shipment[];
  /** What each hub must sell to the area's other hubs. */
  spareMw: number[];
  /** The part of that, and of every import, that each hub takes. */
  intake: number[];
}

export function hubTransfers(
  areas: AreaParty[],
  betweenAreas: Transfer<AreaParty>[],
  solver: Solver,
): { transfers: Transfer<HubParty>[]; exposures: ScheduledExchanges['exposures'] } {
  const plans = new Map<AreaParty, Plan[]>();
  for (const [area, byPeriod] of planShipments(areas, betweenAreas, solver)) {
    plans.set(
      area,
      byPeriod.map((shipments, period) => planArea(area, period, shipments)),
    );
  }
  const plansOf = (area: AreaParty): Plan[] => plans.get(area) as Plan[];
  const transfers = [
    ...betweenAreas.flatMap((transfer) => acrossAreas(transfer, plansOf)),
    ...areas.flatMap((area) => withinArea(area, plansOf(area))),
  ];
  return { transfers: transfers.filter(({ flowMw }) => flowMw.some(published)), exposures: exposures(plans) };
}

function planArea({ hubs }: AreaParty, period: number, shipments: Shipment[]): Plan {
  const shortMw = hubs.map(
    ({ netPositionMw }, hub) =>
      sum(shipments.map(({ sentMw, shares }) => sentMw * shares[hub])) - netPositionMw[period],
  );
  const neededMw = sum(shortMw.map((mw) => Math.max(0, mw)));
  return {
    shipments,
    spareMw: shortMw.map((mw) => Math.max(0, -mw)),
    intake: shortMw.map((mw) => (neededMw > 0 ? Math.max(0, mw) / neededMw : 1 / hubs.length)),
  };
}

function withinArea({ hubs, home }: AreaParty, plans: Plan[]): Transfer<HubParty>[] {
  return hubs.flatMap((from, a) =>
    hubs.slice(a + 1).map((to, offset) => {
      const b = a + 1 + offset;
      const flowMw = plans.map(({ spareMw, intake }) => spareMw[a] * intake[b] - spareMw[b] * intake[a]);
      return { from, to, via: {}, mtu: home.zone.mtu, flowMw, receivedMw: flowMw };
    }),
  );
}

/** At the finer of the two zones' MTUs, since either end may share out a constant flow anew in each of its periods. */
function acrossAreas(transfer: Transfer<AreaParty>, plansOf: (area: AreaParty) => Plan[]): Transfer<HubParty>[] {
  const mtu = Math.min(transfer.from.home.zone.mtu, transfer.to.home.zone.mtu) as Mtu;
  const count = (transfer.flowMw.length * transfer.mtu) / mtu;
  const zeros = (): number[] => new Array<number>(count).fill(0);
  const pairs = transfer.from.hubs.flatMap((from) =>
    transfer.to.hubs.map((to) => ({ from, to, via: transfer.via, mtu, flowMw: zeros(), receivedMw: zeros() })),
  );
  for (let period = 0; period < count; period++) {
    const own = Math.floor((period * mtu) / transfer.mtu);
    if (transfer.flowMw[own] === 0) continue;
    const sharesAt = (area: AreaParty): number[] => {
      const { shipments, intake } = plansOf(area)[Math.floor((period * mtu) / area.home.zone.mtu)];
      return shipments.find((shipment) => shipment.transfer === transfer)?.shares ?? intake;
    };
    const shares = pairs.length === 1 ? [1] : pairUp(transfer, sharesAt(transfer.from), sharesAt(transfer.to));
    pairs.forEach(({ flowMw, receivedMw }, pair) => {
      flowMw[period] = shares[pair] * transfer.flowMw[own];
      receivedMw[period] = shares[pair] * transfer.receivedMw[own];
    });
  }
  return pairs;
}

/** A NEMO at both ends deals with itself first; the rest goes pro rata. One share for each pair of hubs. */
function pairUp({ from, to }: Transfer<AreaParty>, fromShares: number[], toShares: number[]): number[] {
  const own = from.hubs.map((a, i) =>
    to.hubs.map((b, k) => (a.party.nemo === b.party.nemo ? Math.min(fromShares[i], toShares[k]) : 0)),
  );
  const fromLeft = fromShares.map((share, i) => share - sum(own[i]));
  const toLeft = toShares.map((share, k) => share - sum(own.map((row) => row[k])));
  const left = sum(toLeft);
  return own.flatMap((row, i) => row.map((share, k) => share + (left > 0 ? (fromLeft[i] * toLeft[k]) / left : 0)));
}

function exposures(plans: Map<AreaParty, Plan[]>): ScheduledExchanges['exposures'] {
  const totalsEur = new Map<string, number>();
  for (const [{ hubs, home }, byPeriod] of plans) {
    hubs.forEach(({ party: { nemo }, netPositionMw }, hub) => {
      if (nemo === undefined) return;
      const periodsEur = byPeriod.map(
        ({ shipments }, period) =>
          (home.price.values[period] * netPositionMw[period] * home.zone.mtu) / 60 +
          sum(shipments.map(({ sentMw, rentEur, shares }) => sentMw * rentEur * shares[hub])),
      );
      totalsEur.set(nemo, (totalsEur.get(nemo) ?? 0) + sum(periodsEur));
    });
  }
  return [...totalsEur].sort(([a], [b]) => (a < b ? -1 : 1)).map(([nemo, eur]) => ({ nemo, exposure: published(eur) }));
}
