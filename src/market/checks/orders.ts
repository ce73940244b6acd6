// What the products check the orders of one book against: their zone and the day.
import { MTUS } from '../calendar.js';
import { quote } from '../pointer.js';
import type { Mtu } from '../terms.js';
import type { ZoneInput } from '../zone.js';
import type { Draft } from './draft.js';
import type { Findings } from './findings.js';
import type { Scope } from './scope.js';

type Pairs = Draft<number[][]>;

export class OrderChecks {
  readonly findings: Findings;
  private readonly minPrice: number;
  private readonly maxPrice: number;

  constructor(
    readonly scope: Scope,
    readonly zone: Draft<ZoneInput>,
  ) {
    const { minPrice = -Infinity, maxPrice = Infinity } = zone;
    this.findings = scope.findings;
    // Limits that cross are the zone's problem, not that of each of its orders.
    [this.minPrice, this.maxPrice] = minPrice < maxPrice ? [minPrice, maxPrice] : [-Infinity, Infinity];
  }

  checkPrice(price: number | undefined, pointer: string): void {
    if (this.beyondLimits(price)) this.refusePrice(price, pointer);
  }

  /** Returns the MTU that the order's periods count in, if it can be known. */
  checkMtu(mtu: Mtu | undefined, orderAt: string): Mtu | undefined {
    const { id, mtuMinutes: zoneMtu } = this.zone;
    if (mtu && zoneMtu && mtu < zoneMtu) {
      const allowed = `zone ${quote(id)} allows ${MTUS.filter((other) => other >= zoneMtu).join(' or ')}`;
      this.findings.add(`${orderAt}/mtuMinutes`, `an MTU of ${mtu} minutes is finer than the zone's; ${allowed}`);
    }
    return this.findings.wasBlanked(`${orderAt}/mtuMinutes`) ? undefined : (mtu ?? zoneMtu);
  }

  /** It sees most segments of a session, so it builds a pointer only for a problem. */
  checkSteps(steps: Pairs, at: string): void {
    for (let index = 0; index < steps.length; index++) {
      const price = steps[index]?.[0];
      const mw = steps[index]?.[1];
      if (this.beyondLimits(price)) this.refusePrice(price, `${at}/${index}/0`);
      if (mw !== undefined && mw < 0) {
        this.findings.add(`${at}/${index}/1`, `quantity ${mw} is negative; expected 0 MW or more`);
      }
    }
  }

  beyondLimits(price: number | undefined): price is number {
    return price !== undefined && (price < this.minPrice || price > this.maxPrice);
  }

  refusePrice(price: number, pointer: string): void {
    const allowed = `zone ${quote(this.zone.id)} allows ${this.minPrice} to ${this.maxPrice} EUR/MWh`;
    this.findings.add(pointer, `price ${price} is out of range; ${allowed}`);
  }
}
