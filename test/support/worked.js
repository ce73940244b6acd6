// Clears a small session and compares the result with figures worked out on paper.
import t from 'tap';
import { clear } from '../../dist/index.js';

const byId = (list, field) => Object.fromEntries(list.map((item) => [item.id, item[field]]));

function figuresOf({ zones, hubs, lines, lineSets = [], flowBased, referencePrices, orderBooks, welfare }) {
  const orders = (...lists) => orderBooks.flatMap((book) => lists.flatMap((list) => book[list]));
  const constraints = flowBased.flatMap((region) => region.constraints);
  const zoneFields = 'priceRounded netPosition netPositionRounded matchedBuy curtailedBuy curtailedSell surplus'.split(
    ' ',
  );
  return {
    ...Object.fromEntries(zoneFields.map((field) => [field, byId(zones, field)])),
    prices: byId(zones, 'price'),
    hubs: Object.fromEntries(hubs.map(({ zone, nemo, netPosition }) => [`${zone}/${nemo}`, netPosition])),
    flows: byId(lines, 'flow'),
    received: byId(lines, 'received'),
    congestionIncome: byId(lines, 'congestionIncome'),
    positions: Object.assign({}, ...flowBased.map((region) => region.netPosition)),
    exchanges: Object.fromEntries(
      flowBased.flatMap((region) => region.exchanges).map(({ from, to, flow }) => [from + to, flow]),
    ),
    constraints: Object.fromEntries(
      constraints.map((constraint) => [`${constraint.id}/${constraint.period}`, constraint]),
    ),
    alpha: byId(flowBased, 'alpha'),
    longTerm: Object.fromEntries(
      flowBased.flatMap((region) => region.longTerm ?? []).map(({ from, to, flow }) => [from + to, flow]),
    ),
    shadowPrices: { ...byId(zones, 'netPositionShadowPrice'), ...byId(lineSets, 'shadowPrice') },
    setFlows: byId(lineSets, 'flow'),
    references: byId(referencePrices, 'price'),
    matched: byId(orders('curves', 'complexOrders'), 'matched'),
    ratios: byId(orders('blocks'), 'ratio'),
    periods: byId(orders('flexibleOrders'), 'period'),
    statuses: byId(orders('blocks', 'flexibleOrders', 'complexOrders'), 'status'),
    welfare: welfare.total,
  };
}

/** The part of `found` that `expected` speaks of, with numbers that agree to 0.001, or a cent, made equal. */
function cutTo(found, expected, tolerance = 0.001) {
  if (typeof expected === 'number')
    return typeof found === 'number' && Math.abs(found - expected) <= tolerance ? expected : found;
  if (expected === null || typeof expected !== 'object') return found;
  if (Array.isArray(expected)) return expected.map((item, k) => cutTo(found?.[k], item));
  return Object.fromEntries(
    Object.entries(expected).map(([key, item]) => [
      key,
      cutTo(found?.[key], item, key === 'welfare' ? 0.01 : tolerance),
    ]),
  );
}

/** An expected series covers the first periods. */
export function worked(name, session, expected) {
  t.test(name, async (t) => {
    const { result, audit } = await clear(session, { gapEur: 0.01, threads: 1 });
    t.strictSame(cutTo(figuresOf(result), expected), expected);
    t.same(
      audit.events.filter(({ kind }) => kind === 'refused'),
      [],
      'the verifier refused nothing',
    );
  });
}
