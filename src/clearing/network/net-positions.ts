import type { Entry } from '../../solver/program.js';
import { netPositionEntries } from '../model/balance.js';
import type { Draft } from '../model/model.js';
import { addEnvelope, forcedMw } from './envelope.js';
import type { ClearedRule } from './rule.js';

export const netPositions: ClearedRule = {
  addRows: addNetPositionLimits,
  forcedMw: ({ zones }) => zones.flatMap(({ netPosition }) => (netPosition ? [forcedMw(netPosition)] : [])),
};

function addNetPositionLimits(draft: Draft): void {
  draft.market.zones.forEach(({ id, netPosition: envelope }, zone: number): void => {
    const entriesAt = (period: number): Entry[] => netPositionEntries(draft, zone, period);
    if (envelope) addEnvelope(draft, { kind: 'net-position', id, envelope, entriesAt });
  });
}
