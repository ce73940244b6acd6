// A session's curves, blocks and flexible orders as the tables that `dayahead import` reads.
import type { Session } from '../../dist/market/session.js';
import type { Row } from '../../dist/reports/tables/table.js';
import type { Sheet } from '../../dist/reports/workbook.js';

const ORDER_COLUMNS = 'zone nemo id type side period mtuMinutes price quantity minRatio parent loop exclusiveGroup';
const CURVE_COLUMNS = 'zone nemo side period mtuMinutes price cumulativeQuantity';

type Fields = Record<string, Row[string] | undefined>;

function sheet(name: string, titles: string, rows: Fields[]): Sheet {
  const columns = titles.split(' ');
  return { name, columns, rows: rows.map((row) => Object.fromEntries(columns.map((key) => [key, row[key] ?? null]))) };
}

/** No table holds a complex order, nor the whole of a network: that is left in the session that comes with them. */
export function asTables(session: Session): { network: Session; whole: Session; sheets: Sheet[] } {
  const books = (session.orderBooks ?? []).map(({ complexOrders: _, ...book }) => book);
  const orders: Fields[] = [];
  const points: Fields[] = [];
  for (const { zone, nemo, curves = [], blocks = [], flexibleOrders = [] } of books) {
    for (const { steps = [], points: own = [], ...curve } of curves) {
      for (const [price, quantity] of steps) orders.push({ zone, nemo, ...curve, price, quantity });
      for (const [price, cumulativeQuantity] of own) points.push({ zone, nemo, ...curve, price, cumulativeQuantity });
    }
    for (const { quantities, firstPeriod, parents, ...block } of blocks) {
      for (const [k, quantity] of quantities.entries()) {
        orders.push({ zone, nemo, type: 'block', ...block, parent: parents, period: firstPeriod + k, quantity });
      }
    }
    for (const { periods = [undefined], ...order } of flexibleOrders) {
      for (const period of periods) orders.push({ zone, nemo, type: 'flexible', ...order, period });
    }
  }
  return {
    network: { ...session, orderBooks: [] },
    whole: { ...session, orderBooks: books },
    sheets: [sheet('orders', ORDER_COLUMNS, orders), sheet('curves', CURVE_COLUMNS, points)],
  };
}
