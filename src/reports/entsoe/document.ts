// Writes a Publication_MarketDocument, version 7.3 (IEC 62325-451-3). The schema fixes the order of elements.
import { createHash } from 'node:crypto';
import Builder from 'fast-xml-builder';
import { periodStartMs } from '../../market/calendar.js';
import type { Market, Mtu } from '../../market/market.js';
import { utcText } from '../clock.js';

const NAMESPACE = 'urn:iec62325.351:tc57wg16:451-3:publicationdocument:7:3';
const CODE = { eic: 'A01', marketOperator: 'A11', implicitAuction: 'A01', daily: 'A01', everyPoint: 'A01' };

export interface Heading {
  senderEic: string;
  createdAt: string;
}

export interface TimeSeries {
  businessType: string;
  /** Energy flows out of the one and into the other. */
  outEic: string;
  inEic: string;
  mtu: Mtu;
  /** From 0. */
  firstPeriod: number;
  values: number[];
}

export interface Publication {
  type: 'A44' | 'A25' | 'A09';
  series: TimeSeries[];
}

export function writeDocument(market: Market, heading: Heading, { type, series }: Publication): string {
  // From the content, so that the command and the service give a document the same id. The schema allows 35 characters.
  const content = JSON.stringify([heading.senderEic, Date.parse(heading.createdAt), market.dayStartMs, type, series]);
  const document = {
    '@_xmlns': NAMESPACE,
    mRID: createHash('sha256').update(content).digest('hex').slice(0, 32),
    revisionNumber: 1,
    type,
    'sender_MarketParticipant.mRID': coded(heading.senderEic),
    'sender_MarketParticipant.marketRole.type': CODE.marketOperator,
    createdDateTime: utcText(Date.parse(heading.createdAt)),
    'period.timeInterval': interval(market, 15, 0, market.dayMinutes / 15),
    TimeSeries: series.map((one, index) => ({ mRID: index + 1, ...seriesElements(market, one, type === 'A44') })),
  };
  const declaration = { '@_version': '1.0', '@_encoding': 'UTF-8' };
  const builder = new Builder({ format: true, ignoreAttributes: false });
  return builder.build({ '?xml': declaration, Publication_MarketDocument: document });
}

function seriesElements(market: Market, series: TimeSeries, isPrice: boolean): object {
  const { businessType, inEic, outEic, mtu, firstPeriod, values } = series;
  const units = isPrice
    ? { 'currency_Unit.name': 'EUR', 'price_Measure_Unit.name': 'MWH' }
    : { 'quantity_Measure_Unit.name': 'MAW' };
  return {
    'auction.type': CODE.implicitAuction,
    businessType,
    'in_Domain.mRID': coded(inEic),
    'out_Domain.mRID': coded(outEic),
    'contract_MarketAgreement.type': CODE.daily,
    ...units,
    curveType: CODE.everyPoint,
    Period: {
      timeInterval: interval(market, mtu, firstPeriod, firstPeriod + values.length),
      resolution: `PT${mtu}M`,
      Point: values.map((value, k) => ({ position: k + 1, [isPrice ? 'price.amount' : 'quantity']: decimal(value) })),
    },
  };
}

function coded(eic: string): object {
  return { '@_codingScheme': CODE.eic, '#text': eic };
}

function interval(market: Market, mtu: Mtu, first: number, end: number): object {
  const toMinute = (period: number): string => `${utcText(periodStartMs(market, mtu, period)).slice(0, 16)}Z`;
  return { start: toMinute(first), end: toMinute(end) };
}

/** xs:decimal has no exponent. */
function decimal(value: number): string {
  return value.toFixed(6).replace(/\.?0+$/, '');
}
