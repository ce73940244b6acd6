// A line set: the limits of `envelope.ts` on Σ sign × flow.
import type { LineSet } from '../../market/market.js';
import type { Entry } from '../../solver/program.js';
import { coarsePeriod } from '../model/balance.js';
import { type AuctionModel, flowEntries } from '../model/model.js';
import { round } from '../publish/round.js';
import { addEnvelope, forcedMw, shadowPrices } from './envelope.js';
import type { ClearedRule } from './rule.js';

export const lineSets: ClearedRule = {
  addRows(draft) {
    for (const set of draft.market.lineSets) {
      const entriesAt = (period: number): Entry[] => setEntries(draft, set, period);
      addEnvelope(draft, { kind: 'line-set', id: set.id, envelope: set.envelope, entriesAt });
    }
  },
  forcedMw: (market) => market.lineSets.map(({ envelope }) => forcedMw(envelope)),
  publish(model, { values }, { duals }, result) {
    if (model.market.lineSets.length === 0) return;
    result.lineSets = model.market.lineSets.map((set) => ({
      id: set.id,
      flow: set.envelope.minMw.map((_, period) =>
        round(setEntries(model, set, period).reduce((mw, [column, sign]) => mw + sign * values[column], 0)),
      ),
      shadowPrice: shadowPrices(model, set.envelope, set.mtu, duals),
    }));
  },
};

function setEntries({ market, lines }: AuctionModel, { mtu, members }: LineSet, period: number): Entry[] {
  return members.flatMap(({ line, sign }) =>
    flowEntries(lines[line][coarsePeriod(period, mtu, market.lines[line].mtu)], sign),
  );
}
