// Checks a result against the market rules, from the session and the published figures alone.
import type { Market } from '../market/market.js';
import type { Result } from '../market/result.js';
import type { Solver } from '../solver/highs.js';
import { checkBalances } from './balance.js';
import { checkBlocks } from './blocks.js';
import { checkComplexOrders } from './complex.js';
import { checkCurtailment } from './curtailment.js';
import { checkCurves } from './curves.js';
import { exchangeViolations } from './exchanges/check.js';
import { checkFlexibleOrders } from './flexible.js';
import { checkRegion } from './flow-based.js';
import { checkFlowTies } from './flow-ties.js';
import { Inspection } from './inspection.js';
import { Ledger } from './ledger.js';
import { checkLines } from './lines.js';
import { NetworkPrices } from './network-prices.js';
import { checkPriceTies } from './price-ties.js';
import { checkReferencePrices } from './reference-prices.js';
import { shapeViolations } from './shape.js';
import type { Violation } from './violation.js';
import { checkVolumeTies } from './volume-ties.js';
import { checkWelfare } from './welfare.js';
import { checkZoneFigures } from './zone-figures.js';

export type { Violation } from './violation.js';

/** Every rule that the result breaks. A result of the wrong shape is reported as that alone. */
export function verifyResult(market: Market, result: unknown, solver: Solver): Violation[] {
  const malformed = shapeViolations(market, result);
  if (malformed.length > 0) return malformed;
  const inspection = new Inspection(market, result as Result);
  const ledger = new Ledger(inspection);
  checkZoneFigures(inspection);
  for (const book of market.books.keys()) {
    checkCurves(inspection, ledger, book);
    checkBlocks(inspection, ledger, book);
    checkFlexibleOrders(inspection, ledger, book);
    checkComplexOrders(inspection, ledger, book);
  }
  checkBalances(inspection, ledger);
  const prices = new NetworkPrices(inspection);
  checkLines(inspection, prices);
  for (const region of market.regions.keys()) checkRegion(inspection, prices, region);
  checkCurtailment(inspection);
  checkPriceTies(inspection);
  checkVolumeTies(inspection);
  checkFlowTies(inspection);
  checkReferencePrices(inspection);
  checkWelfare(inspection, ledger);
  const violations = [...inspection.violations, ...inspection.conditions.violations(solver)];
  return violations.length > 0 ? violations : exchangeViolations(market, result as Result, solver);
}
