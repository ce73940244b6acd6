// Every network rule, in the order in which it enters the model.

import { balancingAreas } from './balancing-areas.js';
import { flowBased } from './flow-based.js';
import { lineSets } from './line-sets.js';
import { lines } from './lines.js';
import { netPositions } from './net-positions.js';
import { rampSlack } from './ramp-slack.js';
import type { ClearedRule } from './rule.js';

export const CLEARED_RULES: ClearedRule[] = [lines, lineSets, netPositions, flowBased, balancingAreas, rampSlack];
