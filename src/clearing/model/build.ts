import { periodCount } from '../../market/calendar.js';
import { type Entry, Program } from '../../solver/program.js';
import { CLEARED_RULES } from '../network/rules.js';
import { CLEARED_PRODUCTS } from '../products/products.js';
import { addBalanceRows } from './balance.js';
import type { AuctionModel, Draft, ModelledMarket } from './model.js';
import { reachOf } from './reach.js';

export function buildModel(market: ModelledMarket, reserves: boolean): AuctionModel {
  const draft = emptyDraft(market, reserves);
  for (const product of CLEARED_PRODUCTS) product.add(draft);
  draft.orderColumnCount = draft.program.columnCount;
  for (const { column, lower, upper } of market.withheld ?? [])
    [draft.program.lower[column], draft.program.upper[column]] = [lower, upper];
  for (const rule of CLEARED_RULES) rule.addColumns?.(draft);
  addBalanceRows(draft);
  for (const addRows of draft.later) addRows();
  for (const rule of CLEARED_RULES) rule.addRows?.(draft);
  // As rows, because a decision's branches replace its column's bounds.
  for (const unit of market.banned ?? []) draft.program.addRow([[draft.units[unit].column, 1]], -Infinity, 0);
  draft.orderEntries = [];
  draft.later = [];
  return draft;
}

function emptyDraft(market: ModelledMarket, reserves: boolean): Draft {
  const firstBalanceRow: number[] = [];
  let balanceRowCount = 0;
  for (const { mtu } of market.zones) {
    firstBalanceRow.push(balanceRowCount);
    balanceRowCount += periodCount(market, mtu);
  }
  const byRow = (): Entry[][] => Array.from({ length: balanceRowCount }, (): Entry[] => []);
  return {
    market,
    reserves,
    program: new Program(),
    offsetEur: 0,
    reachMw: reachOf(market),
    firstBalanceRow,
    balanceRowCount,
    orderColumnCount: 0,
    nodes: [],
    takers: [],
    national: [],
    units: [],
    exclusive: [],
    twins: [],
    decisions: [],
    lines: [],
    regions: [],
    allocations: new Map(),
    widenings: [],
    labels: new Map(),
    orderEntries: byRow(),
    networkEntries: byRow(),
    later: [],
  };
}
