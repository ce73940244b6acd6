// Every network rule that has a list of its own in a session. Each may refer to those before it.

import { areaBorders } from './area-borders.js';
import { lineSets } from './line-sets.js';
import { lines } from './lines.js';
import { nationalPrices } from './national-prices.js';
import { regions } from './regions.js';
import type { Frame, MarketRule } from './rule.js';
import { zoneGroups } from './zone-groups.js';

const RULES = [lines, lineSets, regions, zoneGroups, areaBorders, nationalPrices] as const;

type Rule = (typeof RULES)[number];
/** From "one of these" to "all of these". */
type AllOf<Union> = (Union extends unknown ? (one: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

export type Network = AllOf<ReturnType<Rule['read']>>;

export const MARKET_RULES: readonly MarketRule[] = RULES;
export const networkFields: AllOf<Rule['fields']> = Object.assign({}, ...RULES.map(({ fields }) => fields));

export function readNetwork(session: object, frame: Frame): Network {
  const network = {};
  for (const rule of MARKET_RULES) Object.assign(network, rule.read(session, { ...frame, ...network }));
  return network as Network;
}

export function asHashed<T extends Network>(network: T): object {
  return Object.assign({ ...network }, ...MARKET_RULES.map((rule) => rule.hashed?.(network)));
}
