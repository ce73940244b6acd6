import { limit } from '../explain/reached.js';
import type { ReportedRule } from './rule.js';

export const balancingAreas: ReportedRule = {
  uses: {},
  limits: ({ market }, { from, to }) =>
    market.balancingAreas
      .filter(({ zones }) => zones.includes(from) !== zones.includes(to))
      .map(({ id }) => limit('balancing-area', 0, `the exchanges of balancing area ${id} must add up to 0`)),
};
