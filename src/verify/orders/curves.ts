import type { Book, Curve } from '../../market/market.js';
import type { BookResult } from '../../market/result.js';
import { type Inspection, inPeriod, signOf } from '../core/inspection.js';
import { combine, constant } from '../core/linear.js';
import { sum } from '../core/periods.js';
import { PRICE, VOLUME_MW } from '../tolerances.js';
import { shown } from '../violation.js';
import type { Ledger } from './ledger.js';
import type { Span, VerifiedProduct } from './product.js';
import { acceptableMw, bidEurPerHour } from './segments.js';

export const curves: VerifiedProduct = {
  checkShape: (shape, at, book, published) => shape.byId(`${at}/curves`, published.curves, book.curves),
  check: checkCurves,
  pricedPeriods: (book, _, zoneMtu) =>
    book.curves
      .filter(({ mtu, nationalPrice }) => mtu !== zoneMtu || nationalPrice !== undefined)
      .map(({ mtu, period }): Span => [mtu, period]),
};

function checkCurves(inspection: Inspection, ledger: Ledger, b: number): void {
  const book = inspection.market.books[b];
  book.curves.forEach((curve, k) => {
    const published = inspection.result.orderBooks[b].curves[k];
    const { matched: mw } = published;
    checkCurve(inspection, book, curve, published);
    if (mw !== 0) ledger.record(b, curve, { period: curve.period, mw, bidEurPerHour: bidEurPerHour(curve, mw) });
  });
}

function checkCurve(
  inspection: Inspection,
  book: Book,
  curve: Curve,
  { matched, unmatched }: BookResult['curves'][number],
): void {
  const where = (): string => inPeriod(inspection.orderName('curve', book, curve), curve.period);
  const offeredMw = sum(curve.quantityMw);
  if (Math.min(matched, unmatched) < -VOLUME_MW || Math.abs(matched + unmatched - offeredMw) > VOLUME_MW) {
    const detail = `${shown(matched)} MW matched and ${shown(unmatched)} MW unmatched do not split its ${shown(offeredMw)} MW`;
    inspection.flag('curve-volume', where(), detail);
    return;
  }
  if (curve.nationalPrice !== undefined) return;
  const price = inspection.price(book.zone, curve.mtu, curve.period);
  const { least, most } = acceptableMw(curve, price);
  const coarser = curve.mtu > inspection.market.zones[book.zone].mtu;
  const atLimit = inspection.touchesLimit(book.zone, curve.mtu, curve.period);
  const state = (): string => `${shown(matched)} MW is matched at ${shown(price)} EUR/MWh`;
  if (matched > most + VOLUME_MW) {
    inspection.flag('curve-out-of-the-money', where(), `${state()}, but only ${shown(most)} MW is in or at the money`);
  } else if (matched < least - VOLUME_MW) {
    if (coarser && atLimit) return;
    inspection.flag('curve-in-the-money', where(), `${state()}, but ${shown(least)} MW is in the money`);
  } else if (atLimit && !coarser && unmatched > VOLUME_MW) {
    // A price beyond the limit would have called on the whole of this curve.
    const hidden = inspection.hiddenPrice(book.zone, curve.mtu, curve.period);
    const beyond = combine([signOf(curve), hidden], [-signOf(curve), constant(price)]);
    inspection.conditions.atMostZero(beyond, PRICE, (by) => ({
      rule: 'curve-in-the-money',
      where: where(),
      detail: `${state()} and some is left, but the equilibrium price lies ${by} EUR/MWh beyond that limit`,
    }));
  }
}
