import { type Inspection, signOf } from '../core/inspection.js';
import { shown } from '../violation.js';
import type { Ledger } from './ledger.js';
import type { Span, VerifiedProduct } from './product.js';
import { losesMoney, rejectionFault } from './status.js';

export const flexibleOrders: VerifiedProduct = {
  checkShape: (shape, at, book, published) =>
    shape.byId(`${at}/flexibleOrders`, published.flexibleOrders, book.flexibleOrders, ({ period }, k, here) => {
      if (period === null || book.flexibleOrders[k].periods.includes(period - 1)) return;
      const detail = `the order is not offered in period ${period}`;
      shape.violations.push({ rule: 'flexible-period', where: `${here}/period`, detail });
    }),
  check: checkFlexibleOrders,
  pricedPeriods: (book, published) =>
    published.flexibleOrders.flatMap(({ period }, k): Span[] =>
      period === null ? [] : [[book.flexibleOrders[k].mtu, period - 1]],
    ),
};

function checkFlexibleOrders(inspection: Inspection, ledger: Ledger, b: number): void {
  const book = inspection.market.books[b];
  book.flexibleOrders.forEach((order, k) => {
    const { period, status } = inspection.result.orderBooks[b].flexibleOrders[k];
    const where = inspection.orderName('flexible order', book, order);
    const energyMwh = (order.quantityMw * order.mtu) / 60;
    const surplusIn = (t: number): number =>
      signOf(order) * energyMwh * (inspection.price(book.zone, order.mtu, t) - order.price);
    if (period === null) {
      const fault = rejectionFault(status, { eur: Math.max(...order.periods.map(surplusIn)), energyMwh });
      if (fault) inspection.flag('status', where, fault);
      return;
    }
    ledger.record(b, order, {
      period: period - 1,
      mw: order.quantityMw,
      bidEurPerHour: order.quantityMw * order.price,
    });
    if (status !== 'accepted')
      inspection.flag('status', where, `it is reported as ${status}, but is filled in period ${period}`);
    const eur = surplusIn(period - 1);
    if (losesMoney({ eur, energyMwh }))
      inspection.flag('flexible-loss', where, `it loses ${shown(-eur)} EUR in period ${period}`);
  });
}
