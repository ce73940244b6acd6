// Exchanges between hubs: the published exposures follow from them, and none could be less exposed, or as little with less volume.
import type { Exchange, ScheduledExchanges } from '../../market/exchanges.js';
import type { Solver } from '../../solver/highs.js';
import { bestShipping } from './best-shipping.js';
import { at, partyKey, type Register, total } from './register.js';

export function checkHubAims(register: Register, { areas, hubs, exposures }: ScheduledExchanges, solver: Solver): void {
  const { report } = register;
  const { owedEur, volumeMwh, energyMwh, roundingEur } = measure(register, hubs);
  const published = new Map(exposures.map(({ nemo, exposure }) => [nemo, exposure]));
  if (exposures.length !== owedEur.size) report('hub-exposure', 'exposures', 'it needs one entry a NEMO');
  for (const [nemo, eur] of owedEur) {
    if (Math.abs((published.get(nemo) ?? Number.NaN) - eur) <= roundingEur) continue;
    report('hub-exposure', `NEMO ${nemo}`, `its exposure is ${published.get(nemo)} EUR, and its exchanges give ${eur}`);
  }

  const best = bestShipping(register, areas, solver);
  const exposureEur = total([...owedEur.values()], Math.abs);
  if (exposureEur > best.exposureEur + roundingEur + 0.001 * energyMwh) {
    report('hub-exposure', 'hubs', `exposures add up to ${exposureEur} EUR, and ${best.exposureEur} EUR is possible`);
  } else if (volumeMwh > best.volumeMwh + 0.01 + 1e-6 * energyMwh) {
    report('hub-volume', 'hubs', `they exchange ${volumeMwh} MWh within areas, and ${best.volumeMwh} MWh is possible`);
  }
}

interface Measures {
  owedEur: Map<string, number>;
  /** Within areas; the volume between them is fixed by the level above. */
  volumeMwh: number;
  energyMwh: number;
  /** What the money may be off by, were every flow and position out by its tolerance. */
  roundingEur: number;
}

/** The receiver of an exchange owes the sender what arrives, at the receiver's price. */
function measure({ market, members, minutes }: Register, exchanges: Exchange[]): Measures {
  const hours = market.dayMinutes / minutes.length / 60;
  const owedEur = new Map(market.books.map(({ nemo }) => [nemo, 0]));
  const credit = (nemo: string | undefined, eur: number): void => {
    if (nemo !== undefined) owedEur.set(nemo, (owedEur.get(nemo) ?? 0) + eur);
  };
  let [volumeMwh, energyMwh] = [0, 0];
  for (const { from, to, flow, received = flow } of exchanges) {
    const [fromPrice, toPrice] = [from, to].map((party) => members.hubs.get(partyKey(party))?.price ?? []);
    const worthEur = total(minutes, (minute) => {
      const mw = at(market, received, minute);
      return mw * at(market, mw > 0 ? toPrice : fromPrice, minute) * hours;
    });
    credit(from.nemo, worthEur);
    credit(to.nemo, -worthEur);
    const mwh = total(minutes, (minute) => Math.abs(at(market, flow, minute)) * hours);
    energyMwh += mwh;
    if (from.zone === to.zone && from.area === to.area) volumeMwh += mwh;
  }
  const eurPerMw = total([...members.hubs.values()], ({ price, mtu }) => (total(price, Math.abs) * mtu) / 60);
  return { owedEur, volumeMwh, energyMwh, roundingEur: 0.01 + 0.001 * eurPerMw };
}
