// Checks a result against the market rules, from the session and the published figures alone.

import { coupledPart } from '../market/decoupling.js';
import type { Market } from '../market/market.js';
import type { Result } from '../market/result.js';
import type { Solver } from '../solver/highs.js';
import { Inspection } from './core/inspection.js';
import { exchangeViolations } from './exchanges/check.js';
import { checkBalances, netExchangeMw } from './network/balance.js';
import { NetworkPrices } from './network/network-prices.js';
import { VERIFIED_RULES } from './network/rules.js';
import { checkCurtailment } from './orders/curtailment.js';
import { Ledger } from './orders/ledger.js';
import { checkLeftOut } from './orders/left-out.js';
import { VERIFIED_PRODUCTS } from './orders/products.js';
import { checkReasons } from './orders/reasons.js';
import { checkBorrowedPrices } from './prices/borrowed-prices.js';
import { checkNationalPrices } from './prices/national.js';
import { checkReferencePrices } from './prices/reference-prices.js';
import { checkWarnings } from './prices/warnings.js';
import { checkWelfare } from './prices/welfare.js';
import { checkZoneFigures } from './prices/zone-figures.js';
import { shapeViolations } from './shape.js';
import { checkFlowTies } from './ties/flows.js';
import { checkPriceTies } from './ties/prices.js';
import { shadowPriceViolations } from './ties/shadow-prices.js';
import { checkTimePriority } from './ties/time-priority.js';
import { checkVolumeTies } from './ties/volumes.js';
import type { Violation } from './violation.js';

export type { Violation } from './violation.js';

/** Every rule that the result breaks. A result of the wrong shape is reported as that alone. */
export function verifyResult(market: Market, result: unknown, solver: Solver): Violation[] {
  const malformed = shapeViolations(market, result);
  if (malformed.length > 0) return malformed;
  const { orderBooks } = result as Result;
  const coupled = market.books.map((book, b) => coupledPart(book, orderBooks[b]));
  const inspection = new Inspection(market, { ...(result as Result), orderBooks: coupled });
  const ledger = new Ledger(inspection);
  checkZoneFigures(inspection);
  for (const book of market.books.keys()) {
    checkLeftOut(inspection, market.books[book], orderBooks[book]);
    for (const product of VERIFIED_PRODUCTS) product.check(inspection, ledger, book);
  }
  checkBalances(inspection, ledger);
  const prices = new NetworkPrices(inspection);
  for (const rule of VERIFIED_RULES) rule.check(inspection, prices, (zones) => netExchangeMw(inspection, zones));
  checkNationalPrices(inspection, ledger);
  checkCurtailment(inspection);
  checkPriceTies(inspection);
  checkVolumeTies(inspection);
  checkFlowTies(inspection);
  checkTimePriority(inspection);
  checkReasons(inspection);
  checkBorrowedPrices(inspection);
  checkWarnings(inspection);
  checkReferencePrices(inspection);
  checkWelfare(inspection, ledger);
  const violations = [...inspection.violations, ...inspection.conditions.violations(solver)];
  if (violations.length > 0) return violations;
  const unproven = VERIFIED_RULES.flatMap((rule) => rule.prove?.(inspection, solver) ?? []);
  return [
    ...unproven,
    ...shadowPriceViolations(inspection, solver),
    ...exchangeViolations(market, result as Result, solver),
  ];
}
