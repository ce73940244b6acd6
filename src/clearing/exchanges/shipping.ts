// Which hub ships each area's exports. That one choice fixes both aims of the hub level:
//   a NEMO's exposure = Σ price × its hubs' positions + Σ rent × what they ship, and
//   the volume between an area's hubs = Σ max(0, position − shipped), as a hub sells at home what it does not ship.
import { ClearingError } from '../../market/errors.js';
import type { Solver } from '../../solver/highs.js';
import { Program } from '../../solver/program.js';
import { solveProgram } from '../../solver/solve.js';
import type { AreaParty } from './parties.js';
import { atMtu } from './series.js';
import { leavingMw, type Transfer } from './transfer.js';

/** Exposure comes first: volume counts only against spreads of a tenth of the price tolerance or less. */
const MWH_PER_EUR_OF_EXPOSURE = 1e4;

/** One export of an area in one period of its zone. */
export interface Shipment {
  transfer: Transfer<AreaParty>;
  sentMw: number;
  /** EUR for each MW sent: its worth on arrival, less its worth at home. */
  rentEur: number;
  /** The part that each of the area's hubs ships. */
  shares: number[];
}

/** An area's shipments in each period. */
export type Shipments = Map<AreaParty, Shipment[][]>;

type Entries = [column: number, coefficient: number][];

/** constant + Σ coefficient × column. */
interface Linear {
  constant: number;
  entries: Entries;
}

export function planShipments(areas: AreaParty[], transfers: Transfer<AreaParty>[], solver: Solver): Shipments {
  const shipments: Shipments = new Map(areas.map((area) => [area, listShipments(area, transfers)]));
  const model = new ShippingModel();
  for (const [area, byPeriod] of shipments) {
    for (const [period, exported] of byPeriod.entries()) model.add(area, period, exported);
  }
  model.settle(solver);
  return shipments;
}

function listShipments(area: AreaParty, transfers: Transfer<AreaParty>[]): Shipment[][] {
  const { mtu, values: price } = area.home.price;
  const byPeriod = price.map((): Shipment[] => []);
  for (const transfer of transfers.filter(({ from, to }) => from === area || to === area)) {
    const other = transfer.from === area ? transfer.to : transfer.from;
    atMtu(other.home.price, mtu).forEach((priceThere, period) => {
      const own = Math.floor((period * mtu) / transfer.mtu);
      const sentMw = leavingMw(transfer, area, own);
      if (sentMw <= 0) return;
      const spread = (-leavingMw(transfer, other, own) / sentMw) * priceThere - price[period];
      byPeriod[period].push({ transfer, sentMw, rentEur: (spread * mtu) / 60, shares: [1] });
    });
  }
  return byPeriod;
}

class ShippingModel {
  readonly #program = new Program();
  readonly #exposures = new Map<string, Linear>();
  readonly #choices: { shipment: Shipment; partsMw: Linear[] }[] = [];

  add(area: AreaParty, period: number, shipments: Shipment[]): void {
    const hours = area.home.zone.mtu / 60;
    const positionsMw = area.hubs.map((hub) => hub.netPositionMw[period]);
    const rest = positionsMw.indexOf(Math.min(...positionsMw));
    const splits = shipments.map((shipment) => this.#split(shipment, area.hubs.length, rest));
    area.hubs.forEach(({ party: { nemo } }, hub) => {
      if (nemo === undefined) return;
      const exposureEur = this.#exposures.get(nemo) ?? { constant: 0, entries: [] };
      this.#exposures.set(nemo, exposureEur);
      exposureEur.constant += area.home.price.values[period] * positionsMw[hub] * hours;
      const shippedMw: Linear = { constant: 0, entries: [] };
      splits.forEach((partsMw, index) => {
        accumulate(exposureEur, partsMw[hub], shipments[index].rentEur);
        accumulate(shippedMw, partsMw[hub], 1);
      });
      if (positionsMw[hub] <= 0 || shippedMw.entries.length === 0) return;
      const soldAtHome = this.#program.addColumn({ lower: 0, upper: positionsMw[hub], cost: hours });
      this.#program.addRow([...shippedMw.entries, [soldAtHome, 1]], positionsMw[hub] - shippedMw.constant, Infinity);
    });
  }

  /** Fills in the shares of every shipment that has a choice of hubs. */
  settle(solver: Solver): void {
    if (this.#choices.length === 0) return;
    for (const { constant, entries } of this.#exposures.values()) {
      if (entries.length === 0) continue;
      const owed = this.#program.addColumn({ lower: 0, upper: Infinity, cost: MWH_PER_EUR_OF_EXPOSURE });
      const owing = this.#program.addColumn({ lower: 0, upper: Infinity, cost: MWH_PER_EUR_OF_EXPOSURE });
      this.#program.addRow([...entries, [owed, -1], [owing, 1]], -constant, -constant);
    }
    const values = solveProgram(solver, this.#program);
    if (!values) throw new ClearingError('solver-failure', 'the exchanges between hubs could not be scheduled');
    for (const { shipment, partsMw } of this.#choices) {
      shipment.shares = partsMw.map(({ constant, entries }) => {
        const mw = entries.reduce((total, [column, factor]) => total + factor * values[column], constant);
        return Math.min(1, Math.max(0, mw / shipment.sentMw));
      });
    }
  }

  /** The hub `rest` ships what the others leave, which saves a column, and with two hubs a row. */
  #split(shipment: Shipment, hubCount: number, rest: number): Linear[] {
    const restMw: Linear = { constant: shipment.sentMw, entries: [] };
    const partsMw = Array.from({ length: hubCount }, (_, hub): Linear => {
      if (hub === rest) return restMw;
      const column = this.#program.addColumn({ lower: 0, upper: shipment.sentMw });
      restMw.entries.push([column, -1]);
      return { constant: 0, entries: [[column, 1]] };
    });
    if (hubCount > 2) this.#program.addRow(restMw.entries, -shipment.sentMw, Infinity);
    if (hubCount > 1) this.#choices.push({ shipment, partsMw });
    return partsMw;
  }
}

function accumulate(total: Linear, term: Linear, factor: number): void {
  total.constant += factor * term.constant;
  if (factor === 0) return;
  for (const [column, coefficient] of term.entries) total.entries.push([column, factor * coefficient]);
}
