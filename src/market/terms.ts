// What products and network rules have in common, in canonical form.

export type Side = 'buy' | 'sell';

export type Mtu = 15 | 30 | 60;

/** What limits a flow, a sum of flows or a net position; one entry a period, infinite where there is no limit. */
export interface Envelope {
  minMw: number[];
  maxMw: number[];
  /** Entry t limits the change of value + nomination from period t − 1 to period t. */
  rampUpMw: number[];
  rampDownMw: number[];
  /** Yesterday's last value + nomination. */
  previousMw: number | undefined;
  /** A line's own, the signed sum of its lines' for a set, and 0 for a net position. */
  nominationMw: number[];
  /** 0 where there is none. */
  minStableMw: number[];
}

/** An order of any product, which need not keep to one side. */
export interface Offer {
  id: string;
  participant: string | undefined;
  mtu: Mtu;
}

export interface Order extends Offer {
  side: Side;
  /** On a product with time priority: as `toInstant` gives it. */
  modifiedAt?: string | undefined;
}
