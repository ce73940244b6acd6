import type { Entry } from '../../solver/program.js';
import { coarsePeriod } from '../model/balance.js';
import { type Draft, flowEntries } from '../model/model.js';
import { addEnvelope, forcedMw } from './envelope.js';
import type { ClearedRule } from './rule.js';

export const lineSets: ClearedRule = {
  addRows: addLineSets,
  forcedMw: (market) => market.lineSets.map(({ envelope }) => forcedMw(envelope)),
};

function addLineSets(draft: Draft): void {
  for (const { id, mtu, members, envelope } of draft.market.lineSets) {
    const entriesAt = (period: number): Entry[] =>
      members.flatMap(({ line, sign }): Entry[] =>
        flowEntries(draft.lines[line][coarsePeriod(period, mtu, draft.market.lines[line].mtu)], sign),
      );
    addEnvelope(draft, { kind: 'line-set', id, envelope, entriesAt });
  }
}
