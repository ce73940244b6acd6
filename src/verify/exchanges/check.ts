// Checks the scheduling areas, scheduled exchanges and regions' incomes of a result, where it has them.
import type { Market } from '../../market/market.js';
import type { Result } from '../../market/result.js';
import type { Solver } from '../../solver/highs.js';
import type { Violation } from '../violation.js';
import { checkAreaPositions, checkAreaSplit, checkInnerFlows } from './areas.js';
import { checkHubAims } from './hubs.js';
import { checkBalance, checkForm, checkLosses, checkSums } from './level.js';
import { type Level, openRegister } from './register.js';
import { checkRegionIncomes, checkZoneExchanges } from './zones.js';

const LEVELS: Level[] = ['zones', 'areas', 'hubs'];

/** The rest of the result must be known to be valid: all of this is derived from it. */
export function exchangeViolations(market: Market, result: Result, solver: Solver): Violation[] {
  const violations: Violation[] = [];
  const register = openRegister(market, result, (rule, where, detail) => {
    violations.push({ rule, where, detail });
  });
  const { schedulingAreas, scheduledExchanges: exchanges, congestionIncomeByRegion } = result;
  if (schedulingAreas) checkAreaPositions(register, schedulingAreas);
  if (congestionIncomeByRegion) checkRegionIncomes(register, congestionIncomeByRegion);
  if (!exchanges || !LEVELS.every((level) => checkForm(register, level, exchanges[level]))) return violations;

  for (const level of LEVELS) {
    checkLosses(register, level, exchanges[level]);
    checkBalance(register, level, exchanges[level]);
  }
  checkZoneExchanges(register, exchanges.zones);
  checkAreaSplit(register, checkSums(register, 'areas', exchanges.areas, exchanges.zones));
  checkInnerFlows(register, exchanges.areas);
  checkSums(register, 'hubs', exchanges.hubs, exchanges.areas);
  // The aims mean nothing for exchanges that do not add up.
  if (violations.length === 0) checkHubAims(register, exchanges, solver);
  return violations;
}
