// A session for the reports, small enough to clear on paper. In its first period DE is at 20 and FR at 60, and the
// cable is full: 400 MW leaves DE and 380 MW arrives.
import { clear } from '../../dist/index.js';
import { readMarket } from '../../dist/market/read.js';
import { Outcome } from '../../dist/reports/outcome.js';
import { renderReport } from '../../dist/reports/report.js';
import { block, buy, day, line, MAX, sell } from './orders.js';

export const EIC = { DE: '10Y1001A1001A82H', FR: '10YFR-RTE------C' };

export function reportedDay({ deliveryDay = '2026-03-11', mtuMinutes = 60 } = {}) {
  const session = day(
    {
      DE: [
        sell('lignite', [[20, 1000]], { participant: 'Generator' }),
        block('must-run', 'sell', 10, [50]),
        buy('rival-load', [[MAX, 300]], { nemo: 'N2', participant: 'Rival Retail' }),
      ],
      FR: [
        buy('rival-demand', [[MAX, 500]], { nemo: 'N2' }),
        sell('rival-gas', [[60, 1000]], { nemo: 'N2' }),
        block('rival-block', 'sell', 55, [600], { nemo: 'N2' }),
      ],
    },
    {
      deliveryDay,
      zones: {
        DE: {
          mtuMinutes,
          eic: EIC.DE,
          schedulingAreas: [
            { id: 'north', tso: 'T1' },
            { id: 'south', tso: 'T2' },
          ],
        },
        FR: { mtuMinutes, eic: EIC.FR, schedulingAreas: [{ id: 'france', tso: 'T3' }] },
      },
      lines: [line('DE', 'FR', 400, { id: 'cable', kind: 'dc', loss: 0.05 })],
      areaBorders: [
        { from: 'north', to: 'france', thermalCapacity: 3000 },
        { from: 'south', to: 'france', thermalCapacity: 1000 },
      ],
    },
  );
  session.orderBooks[0].schedulingArea = 'north';
  session.orderBooks[1].schedulingArea = 'south';
  return session;
}

export async function outcomeOf(session, gapEur = 0.01) {
  return new Outcome(readMarket(session), (await clear(session, { gapEur, threads: 1 })).result);
}

export function render(outcome, name, format, query = {}, reader = {}) {
  const heading = { senderEic: '10X1001A1001A450', createdAt: '2026-03-10T11:45:12.345Z' };
  return renderReport(outcome, { name, format, query, reader, sessionId: 's1', heading });
}

export const rowsOf = (outcome, name, query, reader) => JSON.parse(render(outcome, name, 'json', query, reader)).rows;

/** The problems of the InputError that the work throws, as one text. */
export function refusalOf(work) {
  try {
    work();
  } catch (error) {
    if (error.name === 'InputError') return error.message;
    throw error;
  }
  return 'nothing was refused';
}

/** An A61 document. A series has `points` as [position, MW], and `more` elements before its period. */
export function a61(series, type = 'A61') {
  const body = series.map(
    ({ from = EIC.DE, to = EIC.FR, curveType = 'A03', resolution = 'PT60M', more = '', points, ...span }) => `
  <TimeSeries>
    <businessType>A27</businessType>
    <in_Domain.mRID codingScheme="A01">${to}</in_Domain.mRID>
    <out_Domain.mRID codingScheme="A01">${from}</out_Domain.mRID>
    <quantity_Measure_Unit.name>MAW</quantity_Measure_Unit.name>
    <curveType>${curveType}</curveType>${more}
    <Period>
      <timeInterval><start>${span.start ?? '2026-03-10T23:00Z'}</start><end>${span.end ?? '2026-03-11T23:00Z'}</end></timeInterval>
      <resolution>${resolution}</resolution>
      ${points.map(([at, mw]) => `<Point><position>${at}</position><quantity>${mw}</quantity></Point>`).join('\n      ')}
    </Period>
  </TimeSeries>`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>
<Publication_MarketDocument xmlns="urn:iec62325.351:tc57wg16:451-3:publicationdocument:7:0">
  <type>${type}</type>${body.join('')}
</Publication_MarketDocument>
`;
}
