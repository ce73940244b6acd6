import type { Book, FlexibleOrder } from '../../market/market.js';
import type { BookResult } from '../../market/result.js';
import { acceptedUnits, publishedUnits } from '../decisions/units.js';
import type { Draft, Unit } from '../model/model.js';
import { addTo, rankByHash, withSeveral } from '../model/ranking.js';
import { isAccepted } from '../model/selection.js';
import { addExclusive, addUnit, offer } from '../model/units.js';
import type { HubLedger } from '../publish/ledger.js';
import type { ClearedProduct } from './product.js';

export const flexibleOrders: ClearedProduct = {
  add: addFlexibleOrders,
  offers(book, report) {
    for (const { mtu, periods, quantityMw } of book.flexibleOrders)
      for (const at of periods) report(mtu, at, quantityMw);
  },
  publish: (ledger) => ({ flexibleOrders: ledger.book.flexibleOrders.map((order) => publishOrder(ledger, order)) }),
  record: (model, selection) => ({
    flexibleOrders: acceptedUnits(model, 'flexibleOrders', selection).map(({ refs, period = 0 }) => ({
      ...refs[0],
      period: period + 1,
    })),
  }),
  replay(_, recorded, choices) {
    for (const [k, order] of recorded.flexibleOrders.entries()) choices.accept(`flexibleOrders/${k}`, order);
    return [];
  },
  readPublished(model, result, values) {
    for (const [{ column, period = 0 }, filled] of publishedUnits(model, result, 'flexibleOrders'))
      values[column] = Number(filled.period === period + 1);
  },
};

function addFlexibleOrders(draft: Draft): void {
  const alike = new Map<string, number[][]>();
  const ranked = rankByHash(
    draft.market,
    (book: Book): FlexibleOrder[] => book.flexibleOrders,
    (order: FlexibleOrder): unknown[] => [order.price, order.quantityMw, order.periods],
  );
  for (const { book, order, ref, content } of ranked) {
    const group = order.periods.map((period: number): number => {
      const index = addUnit(draft);
      const unit = draft.units[index];
      unit.refs.push(ref);
      unit.orders.push(order);
      unit.period = period;
      offer(draft, book.zone, order, unit.column, { period, mw: order.quantityMw, price: order.price });
      return index;
    });
    if (group.length > 1) addExclusive(draft, group);
    addTo(alike, content, group);
  }
  for (const twins of withSeveral(alike)) draft.twins.push(twins);
}

function publishOrder(ledger: HubLedger, order: FlexibleOrder): BookResult['flexibleOrders'][number] {
  const units = ledger.unitsOf(order);
  const period = units.find(({ column }: Unit): boolean => isAccepted(ledger.solution.values[column]))?.period;
  if (period === undefined) {
    const wanted = units.some((unit: Unit): boolean => ledger.statusIfRejected(unit) !== 'rejected');
    return { id: order.id, period: null, status: wanted ? 'paradoxically-rejected' : 'rejected' };
  }
  ledger.trade(order, period, order.quantityMw, order.quantityMw * order.price);
  return { id: order.id, period: period + 1, status: 'accepted' };
}
