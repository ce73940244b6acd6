import { periodCount } from '../../market/calendar.js';
import type { Market } from '../../market/market.js';
import { type Entry, Program } from '../../solver/program.js';
import { addBalanceRows } from './balance.js';
import { addBlocks, addFlexibleOrders } from './blocks.js';
import { addComplexOrders } from './complex.js';
import { addCurves } from './curves.js';
import { addRegion } from './flow-based.js';
import { addBalancingArea, addLineSets, addNetPositionLimits } from './groups.js';
import { addLines } from './lines.js';
import type { AuctionModel, Draft } from './model.js';
import { reachOf } from './reach.js';

export function buildModel(market: Market, reserves: boolean): AuctionModel {
  const draft = emptyDraft(market, reserves);
  addCurves(draft);
  addBlocks(draft);
  addFlexibleOrders(draft);
  addComplexOrders(draft);
  addLines(draft);
  for (const region of market.regions) addRegion(draft, region);
  addBalanceRows(draft);
  for (const addRows of draft.later) addRows();
  addLineSets(draft);
  addNetPositionLimits(draft);
  for (const area of market.balancingAreas) addBalancingArea(draft, area);
  draft.orderEntries = [];
  draft.later = [];
  return draft;
}

function emptyDraft(market: Market, reserves: boolean): Draft {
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
    nodes: [],
    takers: [],
    units: [],
    exclusive: [],
    twins: [],
    decisions: [],
    lines: [],
    regions: [],
    labels: new Map(),
    orderEntries: byRow(),
    networkEntries: byRow(),
    later: [],
  };
}
