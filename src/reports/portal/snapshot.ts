// All that the portal can show of one result, worked out beforehand, so that a file needs no service and no order book.
import { gzipSync } from 'node:zlib';
import type { Side } from '../../market/market.js';
import { aggregateCurves } from '../aggregate.js';
import { explain, type Question } from '../explain/explain.js';
import { outcomeOf } from '../kpis/outcome.js';
import type { Kpis } from '../kpis/schema.js';
import { type OutcomeKpis, outcomeKpis } from '../kpis/session.js';
import { tidy } from '../numbers.js';
import type { Outcome } from '../outcome.js';
import type { ReportName } from '../report.js';
import { type ReportFormat, standaloneReport } from '../standalone.js';
import { portalOf } from './portal.js';
import type { Portal } from './schema.js';
import { thinned } from './thinning.js';
import type { Curve, Curves } from './window.js';

/** Gzipped, and then in base64. */
export type Packed = string;

/** The indicators that need no audit trail. */
export interface Figures extends OutcomeKpis, Pick<Kpis, 'status'> {
  welfare: Pick<Kpis['welfare'], 'finalEur' | 'gapEur' | 'congestionIncomeEur'>;
}

export interface Snapshot {
  portal: Portal;
  figures?: Figures;
  /** For each zone of the portal, a JSON list of its prices' explanations. */
  prices: Packed[];
  /** The same for each border. */
  flows: Packed[];
  /** For each zone, a JSON list of its `Curves`, if they are on offer. */
  curves: Packed[];
  /** By file name. */
  reports: Record<string, Packed>;
}

/** Those that every role may read. */
const PUBLIC_REPORTS: ReportName[] = [
  'prices',
  'base-peak',
  'reference-prices',
  'national-prices',
  'net-positions',
  'allocated-capacities',
  'congestion-income',
  'flow-based',
  'long-term',
  'allocation-constraints',
  'adverse-flows',
  'scheduled-exchanges',
];

/** Workbooks of the long tables would double the file. */
const IN_WORKBOOKS = ['prices', 'base-peak'];

/** For the operator, or with `isPublic` for anyone: then it names no order, and has no curves or indicators. */
export async function snapshotOf(outcome: Outcome, isPublic: boolean): Promise<Snapshot> {
  const rights = { reports: PUBLIC_REPORTS, priceExplanations: true, curves: !isPublic, indicators: !isPublic };
  const portal = portalOf(outcome, rights);
  const reports: Snapshot['reports'] = {};
  for (const download of portal.offer.downloads) {
    const formats: ReportFormat[] = IN_WORKBOOKS.includes(download.report) ? ['csv', 'xlsx'] : ['csv'];
    download.formats = formats;
    for (const format of formats) {
      const report = await standaloneReport(outcome, download.report as ReportName, { format });
      reports[`${download.report}.${format}`] = pack(report);
    }
  }
  const { zones, borders } = portal;
  const prices = zones.map(({ id, price }) =>
    price.map((_, t): Question => ({ about: 'price', zone: id, period: t + 1 })),
  );
  const flows = borders.map(({ id, flow }) =>
    flow.map((_, t): Question => ({ about: 'flow', border: id, period: t + 1 })),
  );
  return {
    portal,
    figures: isPublic ? undefined : figuresOf(outcome),
    prices: answered(outcome, prices, isPublic),
    flows: answered(outcome, flows, isPublic),
    curves: isPublic ? [] : zones.map((_, zone) => pack(JSON.stringify(curvesOf(outcome, zone)))),
    reports,
  };
}

function pack(content: string | Uint8Array): Packed {
  return gzipSync(content).toString('base64');
}

/** Goes period by period, since the explanations of one period share most of their work. */
function answered(outcome: Outcome, days: Question[][], isPublic: boolean): Packed[] {
  const answers = days.map((): string[] => []);
  const periods = Math.max(0, ...days.map(({ length }) => length));
  for (let t = 0; t < periods; t++) {
    for (const [index, questions] of days.entries()) {
      if (t >= questions.length) continue;
      const { summary, steps } = explain(outcome, questions[t], () => !isPublic);
      answers[index].push(JSON.stringify({ summary, steps }));
    }
  }
  return answers.map((day) => pack(`[${day.join()}]`));
}

function figuresOf({ market, result }: Outcome): Figures {
  const { total, upperBound, congestionIncome } = result.welfare;
  return {
    status: result.status,
    welfare: { finalEur: total, gapEur: tidy(Math.max(0, upperBound - total)), congestionIncomeEur: congestionIncome },
    ...outcomeKpis(outcomeOf(market, result)),
  };
}

function curvesOf(outcome: Outcome, zone: number): Curves[] {
  const prices = outcome.result.zones[zone].price;
  const [supply, demand] = (['sell', 'buy'] satisfies Side[]).map((side) => {
    const cornersIn = aggregateCurves(outcome, zone, side);
    return prices.map((price, t): Curve => {
      const curve: Curve = cornersIn(t).map((corner) => [corner.volumeMw, corner.price]);
      return thinned(curve, price).map(([mw, eur]) => [Math.round(10 * mw) / 10, Math.round(100 * eur) / 100]);
    });
  });
  return prices.map((_, t) => ({ supply: supply[t], demand: demand[t] }));
}
