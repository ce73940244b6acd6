import { seeded } from './random.js';

/** The lists whose order means nothing. In the others (series, points, pairs of price and quantity) it is the data. */
const UNORDERED = new Set(
  `zones lines lineSets flowBased orderBooks balancingAreas referenceRegions areaBorders schedulingAreas tsos borders
  intuitiveBorders longTerm constraints curves blocks flexibleOrders complexOrders storageOrders nationalPrices books steps parents periods`.split(
    /\s+/,
  ),
);

/** The same session with its lists, its objects' fields and its borders' ends in another order. */
export function shuffleSession(session, seed) {
  const { shuffled } = seeded(`shuffle ${seed}`);
  const visit = (value, field) => {
    if (value === null || typeof value !== 'object') return value;
    if (!Array.isArray(value)) {
      return Object.fromEntries(shuffled(Object.entries(value)).map(([key, child]) => [key, visit(child, key)]));
    }
    const isBorders = field === 'borders' || field === 'intuitiveBorders';
    const items = value.map((item) => (isBorders && Array.isArray(item) ? shuffled(item) : visit(item)));
    return UNORDERED.has(field) ? shuffled(items) : items;
  };
  return visit(session);
}
