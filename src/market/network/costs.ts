// The weights that choose among flows of equal welfare:  linearCost × |flow| + quadraticCost × flow².
import { plain } from '../normalise/canonical.js';

export interface FlowCosts {
  linearCost: number;
  quadraticCost: number;
}

export const DEFAULT_COSTS: FlowCosts = { linearCost: 1, quadraticCost: 0.001 };

export function toCosts(given: Partial<FlowCosts>): FlowCosts {
  const { linearCost = DEFAULT_COSTS.linearCost, quadraticCost = DEFAULT_COSTS.quadraticCost } = given;
  return { linearCost: plain(linearCost), quadraticCost: plain(quadraticCost) };
}

export function sameCosts(a: FlowCosts, b: FlowCosts): boolean {
  return a.linearCost === b.linearCost && a.quadraticCost === b.quadraticCost;
}

/** A border has `costs` only where they are not the default. */
export function borderCosts(given: Partial<FlowCosts>): { costs?: FlowCosts } {
  const costs = toCosts(given);
  return sameCosts(costs, DEFAULT_COSTS) ? {} : { costs };
}
