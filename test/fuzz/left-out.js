// The verifier cannot tell that a result is the best, or that its bound holds. But a result for a session with orders
// left out is a valid one for the whole session too, with those orders rejected.

/** Leaves out about `share` of the orders whose rejection leaves no trace. */
export function withOrdersLeftOut(session, { chance }, share = 0.5) {
  const orderBooks = session.orderBooks.map((book) => {
    const { blocks = [], flexibleOrders = [], complexOrders = [] } = book;
    const isParent = (id) => blocks.some(({ parents }) => parents?.includes(id));
    return {
      ...book,
      blocks: blocks.filter(({ id, loop }) => loop || isParent(id) || !chance(share)),
      flexibleOrders: flexibleOrders.filter(() => !chance(share)),
      complexOrders: complexOrders.filter(({ scheduledStopPeriods }) => scheduledStopPeriods || !chance(share)),
    };
  });
  return { ...session, orderBooks };
}

export function orderCount({ orderBooks }) {
  return orderBooks.flatMap(({ blocks = [], flexibleOrders = [], complexOrders = [] }) => [
    ...blocks,
    ...flexibleOrders,
    ...complexOrders,
  ]).length;
}

/** What the welfare of a part shows to be wrong with the whole session's result, if anything. */
export function faultShownBy(partEur, { total, upperBound }, gapEur) {
  const detail = `${partEur} EUR with orders left out, against ${total} EUR under a bound of ${upperBound}`;
  if (partEur > upperBound + 0.02) return { kind: 'bound exceeded', detail };
  return partEur > total + gapEur + 0.02 ? { kind: 'beaten', detail } : undefined;
}
