// An exchange while it is being worked out. Parties are compared by identity.
import type { Exchange, Party } from '../../market/exchanges.js';
import type { Mtu } from '../../market/market.js';
import { published } from './series.js';

export interface Transfer<P> {
  from: P;
  to: P;
  /** Empty within a zone. */
  via: Pick<Exchange, 'line' | 'region'>;
  mtu: Mtu;
  flowMw: number[];
  receivedMw: number[];
}

/** What leaves one end of a transfer in one of its periods; negative when energy arrives there. */
export function leavingMw<P>(transfer: Transfer<P>, end: P, period: number): number {
  const flowMw = transfer.flowMw[period];
  if (end === transfer.from) return flowMw >= 0 ? flowMw : transfer.receivedMw[period];
  return flowMw >= 0 ? -transfer.receivedMw[period] : -flowMw;
}

export function toExchange({ from, to, via, mtu, flowMw, receivedMw }: Transfer<{ party: Party }>): Exchange {
  const flow = flowMw.map(published);
  const received = receivedMw.map(published);
  const lossy = received.some((mw, period) => mw !== flow[period]);
  return { from: from.party, to: to.party, ...via, mtuMinutes: mtu, flow, ...(lossy ? { received } : {}) };
}
