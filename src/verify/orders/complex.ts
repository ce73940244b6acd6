import type { Book, ComplexOrder } from '../../market/market.js';
import type { OrderStatus } from '../../market/result.js';
import { type Inspection, inPeriod, signOf } from '../core/inspection.js';
import { combine, constant, type Linear, minus, ZERO } from '../core/linear.js';
import { sum } from '../core/periods.js';
import { rampMultipliers } from '../network/ramps.js';
import { PRICE, VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';
import type { Ledger } from './ledger.js';
import type { Span, VerifiedProduct } from './product.js';
import { losesMoney, rejectionFault, type Surplus } from './status.js';

type Offer = ComplexOrder['periods'][number];
type Step = Offer['steps'][number];

export const complexOrders: VerifiedProduct = {
  checkShape: (shape, at, book, published) =>
    shape.byId(`${at}/complexOrders`, published.complexOrders, book.complexOrders, (order, k, here) =>
      shape.series(here, order, book.complexOrders[k].mtu),
    ),
  check: checkComplexOrders,
  pricedPeriods: (book, published) =>
    book.complexOrders.flatMap(({ mtu, periods, scheduledStopPeriods }, k) =>
      periods
        .filter(({ period }) => published.complexOrders[k].status === 'accepted' || period < scheduledStopPeriods)
        .map(({ period }): Span => [mtu, period]),
    ),
  reclearedPeriods: (book) =>
    book.complexOrders.flatMap(({ mtu, scheduledStopPeriods }) =>
      Array.from({ length: scheduledStopPeriods }, (_, period): Span => [mtu, period]),
    ),
  queued: (book, published) =>
    book.complexOrders.map((order, k) => ({
      noun: 'complex order',
      order,
      share: Number(published.complexOrders[k].status === 'accepted'),
    })),
};

function checkComplexOrders(inspection: Inspection, ledger: Ledger, b: number): void {
  const book = inspection.market.books[b];
  book.complexOrders.forEach((order, k) => {
    const { status, matched } = inspection.result.orderBooks[b].complexOrders[k];
    const check = new ComplexCheck(inspection, book, order, matched);
    if (status === 'accepted') check.whileOn();
    else check.whileOff(status);
    if (status === 'accepted' && order.variableTerm === undefined) ledger.chargeFixedTerm(b, order, order.fixedTermEur);
    const stepsIn = new Map(order.periods.map(({ period, steps }) => [period, steps]));
    matched.forEach((mw, period) => {
      if (mw !== 0) ledger.record(b, order, { period, mw, bidEurPerHour: bidFor(stepsIn.get(period) ?? [], mw) });
    });
  });
}

class ComplexCheck {
  private readonly where: string;
  private readonly sign: 1 | -1;

  constructor(
    private readonly inspection: Inspection,
    private readonly book: Book,
    private readonly order: ComplexOrder,
    private readonly matched: number[],
  ) {
    this.where = inspection.orderName('complex order', book, order);
    this.sign = signOf(order);
  }

  whileOn(): void {
    const { inspection, order, matched, where } = this;
    const gradients = rampMultipliers(inspection, 'complex-gradient', where, {
      levelsMw: matched,
      previousMw: undefined,
      upMw: matched.map(() => order.gradientUpMw),
      downMw: matched.map(() => order.gradientDownMw),
    });
    this.checkSchedule(order.periods, gradients);
    const surplus = this.surplus(({ period }) => matched[period]);
    if (!losesMoney(surplus)) return;
    const condition = order.side === 'sell' ? 'minimum income' : 'maximum payment';
    inspection.flag('complex-condition', where, `it is on, but misses its ${condition} by ${shown(-surplus.eur)} EUR`);
  }

  whileOff(status: OrderStatus): void {
    const stopping = this.order.periods.filter(({ period }) => period < this.order.scheduledStopPeriods);
    this.checkSchedule(
      stopping.map(({ period, steps }) => ({ period, minQuantityMw: 0, steps: steps.slice(0, 1) })),
      [],
    );
    // Steps at the money may be counted or not, and on a classic order that can change the verdict.
    const [fault, otherwise] = [-PRICE, PRICE].map((margin) =>
      rejectionFault(
        status,
        this.surplus((offer) => this.bestMw(offer, margin)),
      ),
    );
    if (fault && otherwise) this.inspection.flag('status', this.where, fault);
  }

  private checkSchedule(offers: Offer[], gradients: Linear[]): void {
    const offerIn = new Map(offers.map((offer) => [offer.period, offer]));
    this.matched.forEach((mw, period) => {
      const offer = offerIn.get(period) ?? { period, minQuantityMw: 0, steps: [] };
      const offeredMw = sum(offer.steps.map(({ quantityMw }) => quantityMw));
      if (mw >= offer.minQuantityMw - VOLUME_MW && mw <= offeredMw + VOLUME_MW) {
        this.checkSteps(offer, mw, gradients[period] ?? ZERO);
        return;
      }
      const detail = `${shown(mw)} MW is matched, but it offers ${shown(offer.minQuantityMw)} to ${shown(offeredMw)} MW`;
      this.inspection.flag('complex-volume', inPeriod(this.where, period), detail);
    });
  }

  /** The first step with volume left is not in the money, and the last one that could be given up is not out of it. */
  private checkSteps({ period, minQuantityMw, steps }: Offer, mw: number, gradient: Linear): void {
    const { inspection, book, order, sign } = this;
    const hidden = inspection.hiddenPrice(book.zone, order.mtu, period);
    const gain = (step: Step): Linear => minus(combine([sign, hidden], [-sign, constant(step.price)]), gradient);
    const complaint = (step: Step, fault: string) => (by: string) => ({
      rule: 'complex-step',
      where: inPeriod(this.where, period),
      detail: `its step at ${step.price} EUR/MWh is ${fault} the money by ${by} EUR/MWh, and no gradient explains it`,
    });
    const next = stepAt(steps, mw + VOLUME_MW);
    if (next) inspection.conditions.atMostZero(gain(next), PRICE, complaint(next, 'left though in'));
    const last = mw > minQuantityMw + VOLUME_MW ? stepAt(steps, mw - VOLUME_MW) : undefined;
    const { minPrice, maxPrice } = inspection.market.zones[book.zone];
    // A step at the limit is never out of the money at a price that can be published.
    if (!last || last.price === (order.side === 'buy' ? maxPrice : minPrice)) return;
    inspection.conditions.atLeastZero(gain(last), PRICE, complaint(last, 'accepted though out of'));
  }

  private bestMw({ period, minQuantityMw, steps }: Offer, margin: number): number {
    const price = this.inspection.price(this.book.zone, this.order.mtu, period);
    const inTheMoney = steps.filter((step) => this.sign * (price - step.price) > margin);
    return Math.max(minQuantityMw, sum(inTheMoney.map(({ quantityMw }) => quantityMw)));
  }

  /** What a schedule leaves over once the income or payment condition is met. */
  private surplus(mwIn: (offer: Offer) => number): Surplus {
    const { mtu, periods, variableTerm, fixedTermEur } = this.order;
    const surplus = { eur: -fixedTermEur, energyMwh: 0 };
    for (const offer of periods) {
      const mw = mwIn(offer);
      const required = variableTerm === undefined ? bidFor(offer.steps, mw) : variableTerm * mw;
      surplus.eur +=
        (this.sign * (this.inspection.price(this.book.zone, mtu, offer.period) * mw - required) * mtu) / 60;
      surplus.energyMwh += (mw * mtu) / 60;
    }
    return surplus;
  }
}

/** The step on which the cumulative volume `mw` lies. */
function stepAt(steps: Step[], mw: number): Step | undefined {
  let endMw = 0;
  return steps.find(({ quantityMw }) => {
    endMw += quantityMw;
    return mw < endMw;
  });
}

/** EUR an hour for the first `mw` of the steps. */
function bidFor(steps: Step[], mw: number): number {
  let area = 0;
  let left = Math.max(0, mw);
  for (const { price, quantityMw } of steps) {
    area += price * Math.min(left, quantityMw);
    left -= Math.min(left, quantityMw);
  }
  return area;
}
