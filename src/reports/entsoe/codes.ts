// The codes under which a document's quantities are MW that the day-ahead auction may use. Any other is refused.
import { quote } from '../../market/pointer.js';
import type { Element } from './element.js';
import type { Layout } from './layouts.js';

interface Codes {
  /** What the allowed codes have in common. */
  mean: string;
  allowed: string[];
  /** The meanings of the wrong codes that are often met. */
  refused: Record<string, string>;
}

const TYPES: Codes = {
  mean: 'forecast, offered or DC link capacity',
  allowed: ['A61', 'A31', 'A93'],
  refused: { A26: 'already allocated capacity', A32: 'proposed capacity' },
};
const PROCESSES: Codes = {
  mean: 'a process for the day ahead',
  allowed: ['A01', 'A07', 'A11', 'A14', 'A15', 'A45', 'A48', 'A73'],
  refused: { A12: 'long term', A31: 'week ahead', A32: 'month ahead', A33: 'year ahead', A40: 'intraday' },
};
const BUSINESS_TYPES: Codes = {
  mean: 'capacity to sell',
  allowed: ['A26', 'A27', 'A31', 'B06'],
  refused: { A29: 'already allocated capacity', A81: 'total transfer capacity', B08: 'nominated capacity' },
};
const CONTRACTS: Codes = {
  mean: 'a daily contract',
  allowed: ['A01'],
  refused: { A02: 'a weekly contract', A03: 'a monthly contract', A04: 'a yearly contract', A07: 'intraday' },
};
const CATEGORIES: Codes = {
  mean: 'base or hourly',
  allowed: ['A01', 'A04'],
  refused: { A02: 'peak hours only', A03: 'off-peak hours only' },
};
const PRODUCTS: Codes = { mean: 'active power', allowed: ['8716867000016'], refused: {} };
const UNITS: Codes = { mean: 'megawatts', allowed: ['MAW'], refused: { KWT: 'kilowatts', MWH: 'megawatt-hours' } };
const CANCELLATIONS: Codes = { mean: 'not cancelled', allowed: ['A02'], refused: { A01: 'a cancelled series' } };

const VOID_STATUSES = ['A09', 'A13'];
/** Schemas and their versions spell it in many ways, and one that went unnoticed would be read as MW. */
const UNIT_NAME = /^(?!price|currency).*unit(\.name)?$/i;
/** Likewise: one that went unnoticed would let a year's capacity pass for the day's. */
const CONTRACT_NAME = /(agreement\.|^contract)type$/i;

function check(element: Element | undefined, { mean, allowed, refused }: Codes): void {
  if (!element || allowed.includes(element.text)) return;
  const meaning = Object.hasOwn(refused, element.text) ? `, ${refused[element.text]}` : '';
  const expected = `${allowed.join(' or ')}, ${mean}`;
  throw element.refusal(`${element.name} is ${quote(element.text)}${meaning}; expected ${expected}`);
}

function checkContract(owner: Element): void {
  for (const name of owner.childNames) if (CONTRACT_NAME.test(name)) check(owner.one(name), CONTRACTS);
}

export function checkDocumentCodes(document: Element, layout: Layout): void {
  check(document.one(layout.type), TYPES);
  check(document.optional(layout.process), PROCESSES);
  checkContract(document);
  const stated = document.optional(layout.status);
  const status = stated?.optional('value') ?? stated;
  if (status && VOID_STATUSES.includes(status.text)) {
    throw status.refusal(`the document is cancelled or withdrawn (${status.text}); upload the capacities that hold`);
  }
}

export function checkSeriesCodes(series: Element, layout: Layout): void {
  check(series.optional(layout.businessType), BUSINESS_TYPES);
  checkContract(series);
  check(series.optional(layout.product), PRODUCTS);
  check(series.optional('auction.category'), CATEGORIES);
  check(series.optional('cancelledTS'), CANCELLATIONS);
  for (const name of series.childNames) if (UNIT_NAME.test(name)) check(series.one(name), UNITS);
}

export function oneOf(element: Element, allowed: string[]): string {
  if (allowed.includes(element.text)) return element.text;
  throw element.refusal(`${element.name} is ${quote(element.text)}; expected ${allowed.join(' or ')}`);
}
