// OMIE's offers as our orders. One offer may hold both steps and blocks.
import { isDate, periodCount } from '../../market/calendar.js';
import type { Mtu } from '../../market/market.js';
import { quote } from '../../market/pointer.js';
import type { BlockInput, ComplexOrderInput, ZoneInput } from '../../market/session.js';
import { tidy } from '../../reports/numbers.js';
import type { Draft } from '../draft/draft.js';
import { defined, entryOf } from '../draft/records.js';
import { priceFault } from '../draft/zones.js';
import { Problems, refusal } from '../refusal.js';
import type { Source } from '../source.js';
import { count } from '../words.js';
import { type Offer, readOffers, type Step } from './offers.js';
import type { BidFile } from './records.js';

export const OMIE = 'OMIE';

/** No file says how long its periods are, but only quarter-hours count beyond 25. */
export function omieMtu(periods: number[]): Mtu {
  return periods.some((period) => period > 25) ? 15 : 60;
}

export function bidSources(files: BidFile[]): Source[] {
  if (files.length === 0) return [];
  const [cab, det] = (['CAB', 'DET'] as const).map((kind) => {
    const [file, second] = files.filter(({ layout }) => layout.file === kind);
    if (!file) throw refusal(files[0].name, `this is OMIE's ${files[0].layout.file} file; give its ${kind} file too`);
    if (second) throw refusal(second.name, `${file.name} is a ${kind} file too; give the files of one day`);
    return file;
  });
  const [cabDay, detDay] = [dayInName(cab), dayInName(det)];
  if (cabDay && detDay && cabDay !== detDay)
    throw refusal(det.name, `it is for ${detDay}, but ${cab.name} is for ${cabDay}`);
  if (cab.layout.era !== det.layout.era) {
    throw refusal(det.name, `it has the ${det.layout.era} layout, but ${cab.name} the ${cab.layout.era} one`);
  }
  const name = `${cab.name} and ${det.name}`;
  const addTo = (draft: Draft): string => addOffers(readOffers(cab, det), name, draft);
  return [{ name, what: `OMIE's bids in the ${cab.layout.era} layout`, stage: 'bids', day: cabDay ?? detDay, addTo }];
}

function dayInName({ name }: BidFile): string | undefined {
  const day = /(?<!\d)(20\d\d)(\d\d)(\d\d)(?!\d)[^/\\]*$/.exec(name)?.slice(1).join('-');
  return day !== undefined && isDate(day) ? day : undefined;
}

function addOffers(offers: Offer[], name: string, draft: Draft): string {
  const steps = offers.flatMap((offer) => offer.steps);
  const mtu = omieMtu(steps.map(({ period }) => period));
  const lastPeriod = periodCount(draft.day, mtu);
  const zones = new Map<string, ZoneInput>();
  for (const id of [...new Set(offers.map(({ zone }) => zone))].sort()) {
    const zone = entryOf(zones, id, () => draft.zones.published(id, mtu));
    if (zone.mtuMinutes !== mtu) {
      throw refusal(name, `the periods are of ${mtu} minutes, but zone ${quote(zone.id)} is given ${zone.mtuMinutes}`);
    }
  }
  const problems = new Problems();
  for (const offer of offers) {
    const within = { ...offer, steps: offer.steps.filter(({ period }) => period <= lastPeriod) };
    problems.attempt(name, () => addOffer(within, zones.get(offer.zone) as ZoneInput, draft));
  }
  problems.throwIfAny();

  const ignored: [number, string, string][] = [
    [offers.filter((offer) => offer.steps.length === 0).length, 'offer', 'without steps'],
    [steps.filter(({ period }) => period > lastPeriod).length, 'step', `after period ${lastPeriod}`],
    [steps.filter((step) => step.isIndivisible).length, 'mark', 'of an indivisible step'],
    [steps.filter((step) => !step.block && (step.group || step.minRatio)).length, 'block term', 'on plain steps'],
    [steps.filter((step) => step.block && step.minMw).length, 'least volume', 'on blocks'],
  ];
  const remarks = ignored.filter(([n]) => n > 0).map(([n, noun, rest]) => `ignored ${count(n, noun)} ${rest}`);
  return [`${count(offers.length, 'offer')} with ${count(steps.length, 'step')}`, ...remarks].join('; ');
}

function grouped(steps: Step[], key: 'period' | 'block'): [number, Step[]][] {
  const groups = new Map<number, Step[]>();
  for (const step of steps) entryOf(groups, step[key], () => []).push(step);
  return [...groups].sort(([a], [b]) => a - b);
}

function pairs(steps: Step[]): number[][] {
  return steps.map(({ price, mw }) => [price, mw]);
}

function addOffer(offer: Offer, zone: ZoneInput, draft: Draft): void {
  for (const { price, record } of offer.steps) {
    const fault = priceFault(zone, price);
    if (fault) throw record.refusal('price', fault);
  }
  const book = draft.books.of(zone.id, OMIE);
  const common = defined({ side: offer.side, participant: offer.unit || undefined });
  for (const [block, steps] of grouped(offer.steps, 'block')) {
    if (block > 0) {
      const order = { id: `${offer.id}-B${block}`, ...common, ...blockTerms(offer, steps) };
      if (steps.some(({ mw }) => mw > 0)) book.add('blocks', draft.from(steps[0].record.place, order));
    } else if (isComplex(offer, steps)) {
      const order = { id: offer.id, ...common, ...complexTerms(offer, steps, zone.mtuMinutes) };
      book.add('complexOrders', draft.from(offer.place, order));
    } else {
      for (const [period, inPeriod] of grouped(steps, 'period')) {
        book.add('curves', { id: `${offer.id}-${period}`, ...common, period, steps: pairs(inPeriod) });
      }
    }
  }
}

function isComplex(offer: Offer, steps: Step[]): boolean {
  const terms = [offer.fixedTerm, offer.variableTerm, offer.rampUpMwPerMinute, offer.rampDownMwPerMinute];
  return terms.some(Boolean) || steps.some(({ minMw }) => minMw > 0);
}

function complexTerms(offer: Offer, steps: Step[], mtu: Mtu): Omit<ComplexOrderInput, 'id' | 'side'> {
  const most = (values: number[]): number | undefined => Math.max(0, ...values) || undefined;
  return defined({
    fixedTerm: offer.fixedTerm || undefined,
    variableTerm: offer.variableTerm,
    gradientUp: tidy(offer.rampUpMwPerMinute * mtu) || undefined,
    gradientDown: tidy(offer.rampDownMwPerMinute * mtu) || undefined,
    scheduledStopPeriods: most(steps.filter((step) => step.isScheduledStop).map(({ period }) => period)),
    periods: grouped(steps, 'period').map(([period, inPeriod]) =>
      defined({ period, steps: pairs(inPeriod), minQuantity: most(inPeriod.map(({ minMw }) => minMw)) }),
    ),
  });
}

function blockTerms(offer: Offer, steps: Step[]): Omit<BlockInput, 'id' | 'side'> {
  const [first] = steps;
  const byPeriod = grouped(steps, 'period');
  const [firstPeriod] = byPeriod[0];
  const quantities: number[] = Array(byPeriod[byPeriod.length - 1][0] - firstPeriod + 1).fill(0);
  for (const step of steps) {
    const differing = (['price', 'minRatio', 'group'] as const).find((field) => step[field] !== first[field]);
    if (differing) {
      throw step.record.refusal(differing, `the block has ${first[differing]} here in ${first.record.place}`);
    }
    quantities[step.period - firstPeriod] += step.mw;
  }
  const exclusiveGroup = first.group > 0 ? `${offer.id}-G${first.group}` : undefined;
  return defined({ price: first.price, firstPeriod, quantities, minRatio: first.minRatio, exclusiveGroup });
}
