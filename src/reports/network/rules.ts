// Every network rule, as the reports see it.
import { balancingAreas } from './balancing-areas.js';
import { flowBased } from './flow-based.js';
import { lineSets } from './line-sets.js';
import { lines } from './lines.js';
import { netPositions } from './net-positions.js';
import type { ReportedRule } from './rule.js';

export const REPORTED_RULES: ReportedRule[] = [lines, lineSets, netPositions, balancingAreas, flowBased];
