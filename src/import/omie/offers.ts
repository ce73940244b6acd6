// OMIE's offers, each with its steps, from a pair of CAB and DET.
import type { Side } from '../../market/market.js';
import { quote } from '../../market/pointer.js';
import { type BidFile, type FixedRecord, forEachRecord } from './records.js';

const SIDES = new Map<string, Side>([
  ['C', 'buy'],
  ['V', 'sell'],
]);
/** Morocco's orders clear in Spain. */
const ZONES = new Map([
  [1, 'ES'],
  [2, 'PT'],
  [5, 'ES'],
]);

export interface Step {
  record: FixedRecord;
  period: number;
  price: number;
  mw: number;
  /** These two count within the offer; 0 is none. */
  block: number;
  group: number;
  minMw: number;
  minRatio: number;
  isScheduledStop: boolean;
  isIndivisible: boolean;
}

export interface Offer {
  place: string;
  id: string;
  version: number;
  unit: string;
  side: Side;
  zone: string;
  fixedTerm: number;
  /** Only in the old layout, and there only with an income condition. */
  variableTerm: number | undefined;
  rampUpMwPerMinute: number;
  rampDownMwPerMinute: number;
  steps: Step[];
}

export function readOffers(cab: BidFile, det: BidFile): Offer[] {
  const offers = new Map<number, Offer>();
  forEachRecord(cab, (record) => {
    const number = record.number('offer');
    const earlier = offers.get(number);
    if (earlier) throw record.refusal('offer', `offer ${number} is in ${earlier.place} already`);
    offers.set(number, toOffer(record, cab));
  });
  const seen = new Set<string>();
  forEachRecord(det, (record) => {
    const [number, version] = [record.number('offer'), record.number('version')];
    const offer = offers.get(number);
    if (offer?.version !== version) {
      throw record.refusal(
        'offer',
        `${cab.name} has no version ${version} of offer ${number}; give the files of one day`,
      );
    }
    const step = toStep(record);
    const key = `${number} ${step.period} ${step.block} ${record.number('step')}`;
    if (seen.has(key)) throw record.refusal('step', `offer ${number} has this step of period ${step.period} already`);
    seen.add(key);
    offer.steps.push(step);
  });
  return [...offers.values()];
}

function toOffer(record: FixedRecord, { layout }: BidFile): Offer {
  const side = SIDES.get(record.text('side'));
  if (!side) throw record.refusal('side', `${quote(record.text('side'))} is not allowed; expected C (buy) or V (sell)`);
  const border = record.number('border');
  const zone = ZONES.get(border);
  if (!zone) throw record.refusal('border', `${border} is not known; expected 1 (Spain), 2 (Portugal) or 5 (Morocco)`);
  const [fixedTerm, variableTerm] = [record.number('fixedTerm'), record.number('variableTerm')];
  return {
    place: record.place,
    id: String(record.number('offer')),
    version: record.number('version'),
    unit: record.text('unit'),
    side,
    zone,
    fixedTerm,
    variableTerm: layout.era === 'old' && (fixedTerm !== 0 || variableTerm !== 0) ? variableTerm : undefined,
    rampUpMwPerMinute: record.number('rampUp'),
    rampDownMwPerMinute: record.number('rampDown'),
    steps: [],
  };
}

function toStep(record: FixedRecord): Step {
  const [period, mw] = [record.number('period'), record.number('quantity')];
  if (!Number.isInteger(period) || period < 1 || period > 100)
    throw record.refusal('period', `no day has a period ${period}`);
  if (mw < 0) throw record.refusal('quantity', `${mw} is negative; expected 0 MW or more`);
  return {
    record,
    period,
    price: record.number('price'),
    mw,
    block: record.number('block'),
    group: record.number('group'),
    minMw: record.number('minQuantity'),
    minRatio: record.number('minRatio'),
    isScheduledStop: record.text('withdrawable') === 'N',
    isIndivisible: record.text('divisible') === 'N',
  };
}
