// Which limit applies to which place of a session, a book or a network update. A stored session is never held to them.

import type { Problem } from '../../market/errors.js';
import { isRecord } from '../../market/pointer.js';
import { ORDER_LISTS } from '../../market/products/products.js';
import type { LimitName, Limits } from '../config.js';
import { type Plan, tooMany } from './counting.js';

function listOf(limit: LimitName, fields?: Record<string, Plan>): Plan {
  return { entries: [limit], each: { fields } };
}

const STEPS = listOf('stepsPerCurve');

const ORDER_FIELDS: Record<string, Plan> = {
  steps: STEPS,
  points: STEPS,
  periods: listOf('listLength', { steps: STEPS }),
  parents: listOf('linksPerBook'),
};

export const BOOK_PLAN: Plan = {
  values: 'valuesPerBook',
  sums: ['linksPerBook'],
  fields: Object.fromEntries(
    ORDER_LISTS.map((product): [string, Plan] => [
      product,
      { entries: [`${product}PerBook`, `${product}PerSession`], each: { fields: ORDER_FIELDS } },
    ]),
  ),
};

export const NETWORK_PLAN: Plan = {
  values: 'valuesPerNetwork',
  sums: ['borders'],
  fields: {
    zones: { ...listOf('zones', { schedulingAreas: listOf('schedulingAreas') }), sums: ['schedulingAreas'] },
    lines: listOf('lines'),
    lineSets: listOf('lineSets'),
    flowBased: {
      ...listOf('zones', {
        constraints: listOf('constraints'),
        borders: listOf('borders'),
        longTerm: listOf('borders'),
      }),
      sums: ['constraints'],
    },
    areaBorders: listOf('borders'),
    balancingAreas: listOf('zoneGroups'),
    referenceRegions: listOf('zoneGroups'),
    nationalPrices: listOf('zoneGroups'),
  },
};

export const UPDATE_PLAN: Plan = { ...NETWORK_PLAN, values: 'valuesPerUpdate' };

export const SESSION_PLAN: Plan = {
  ...NETWORK_PLAN,
  values: 'valuesPerSession',
  fields: {
    ...NETWORK_PLAN.fields,
    orderBooks: {
      entries: ['booksPerSession'],
      sums: ORDER_LISTS.map((product): LimitName => `${product}PerSession`),
      each: BOOK_PLAN,
    },
    decoupled: { fields: { books: listOf('expectedBooks') } },
    gate: { fields: { expectedBooks: listOf('expectedBooks') } },
  },
};

/** For a value that has not been validated. */
function lengthOf(owner: unknown, field: string): number {
  return isRecord(owner) && Array.isArray(owner[field]) ? owner[field].length : 0;
}

/** The clearing holds a PTDF for each constraint and each zone of its region, written or not, so no text shows this. */
export function ptdfProblems(session: unknown, limits: Limits): Problem[] {
  const regions: unknown[] = isRecord(session) && Array.isArray(session.flowBased) ? session.flowBased : [];
  const ptdfs = regions.map((region) => lengthOf(region, 'zones') * lengthOf(region, 'constraints'));
  if (ptdfs.reduce((sum, count) => sum + count, 0) <= limits.ptdfs) return [];
  return [{ pointer: '/flowBased', detail: `constraints times their regions' zones are ${tooMany(limits, 'ptdfs')}` }];
}
