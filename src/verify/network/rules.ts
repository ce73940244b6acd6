// Every network rule, as the verifier sees it. Those that charge for energy come before those that carry it.

import { balancingAreas } from './balancing-areas.js';
import { flowBased } from './flow-based.js';
import { lineSets } from './line-sets.js';
import { lines } from './lines.js';
import { netPositions } from './net-positions.js';
import { rampSlack } from './ramp-slack.js';
import type { VerifiedRule } from './rule.js';

export const VERIFIED_RULES: VerifiedRule[] = [rampSlack, netPositions, balancingAreas, lineSets, lines, flowBased];
