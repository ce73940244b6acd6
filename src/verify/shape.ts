// Everything that the other checks take for granted: the schema, and one entry for each thing and period, in order.

import type { Market, Mtu } from '../market/market.js';
import { Result } from '../market/result.js';
import { schemaProblems } from '../market/schema.js';
import { Shape } from './core/lists.js';
import { VERIFIED_RULES } from './network/rules.js';
import { VERIFIED_PRODUCTS } from './orders/products.js';
import { checkNationalShape } from './prices/national.js';
import type { Violation } from './violation.js';

export function shapeViolations(market: Market, result: unknown): Violation[] {
  const problems = schemaProblems(Result, result);
  if (problems.length > 0)
    return problems.map(({ pointer, detail }) => ({ rule: 'shape', where: pointer || '/', detail }));
  const shape = new Shape(market);
  checkShape(shape, result as Result);
  return shape.violations;
}

function checkShape(shape: Shape, result: Result): void {
  const { zones, books, referenceRegions } = shape.market;
  shape.byId('/zones', result.zones, zones, (zone, z, at) => {
    if (zone.mtuMinutes !== zones[z].mtu) shape.flag(`${at}/mtuMinutes`, `should be ${zones[z].mtu}`);
    shape.series(at, zone, zones[z].mtu);
  });
  const bookKeys = books.map(({ zone, nemo }) => [zones[zone].id, nemo]);
  const bookKey = ({ zone, nemo }: { zone: string; nemo: string }): string[] => [zone, nemo];
  shape.list('/hubs', result.hubs, bookKey, bookKeys, (hub, b, at) => shape.series(at, hub, zones[books[b].zone].mtu));
  for (const rule of VERIFIED_RULES) rule.checkShape?.(shape, result);
  shape.byId('/referencePrices', result.referencePrices, referenceRegions, (reference, r, at) =>
    shape.series(at, reference, Math.max(...referenceRegions[r].zones.map((z) => zones[z].mtu)) as Mtu),
  );
  checkNationalShape(shape, result);
  shape.list('/orderBooks', result.orderBooks, bookKey, bookKeys, (published, b, at) => {
    for (const product of VERIFIED_PRODUCTS)
      product.checkShape(shape, at, { ...books[b], ...books[b].leftOut }, published);
  });
}
