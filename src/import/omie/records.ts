// OMIE's fixed-width bid files: CAB has a line for each offer, and DET one for each step.
import { quote } from '../../market/pointer.js';
import { Problems, type Refusal, refusal } from '../refusal.js';

/** The first and last column of each field, from 1. */
type Columns = Record<string, [first: number, last: number]>;

export interface RecordLayout {
  file: 'CAB' | 'DET';
  /** The layout changed in March 2025. */
  era: 'old' | 'new';
  length: number;
  columns: Columns;
}

const LAYOUTS: RecordLayout[] = [
  {
    file: 'CAB',
    era: 'old',
    length: 169,
    columns: {
      offer: [1, 7],
      version: [8, 10],
      unit: [11, 17],
      side: [48, 48],
      rampUp: [85, 91],
      rampDown: [92, 98],
      fixedTerm: [99, 115],
      variableTerm: [116, 132],
      border: [154, 155],
    },
  },
  {
    file: 'DET',
    era: 'old',
    length: 57,
    columns: {
      offer: [1, 7],
      version: [8, 10],
      period: [11, 12],
      step: [13, 14],
      price: [32, 48],
      quantity: [49, 55],
      divisible: [56, 56],
      withdrawable: [57, 57],
    },
  },
  {
    file: 'CAB',
    era: 'new',
    length: 94,
    columns: {
      offer: [1, 10],
      version: [11, 15],
      unit: [16, 22],
      side: [53, 53],
      fixedTerm: [55, 71],
      border: [79, 80],
    },
  },
  {
    file: 'DET',
    era: 'new',
    length: 60,
    columns: {
      offer: [1, 10],
      version: [11, 15],
      period: [16, 18],
      block: [19, 20],
      step: [21, 22],
      group: [23, 24],
      price: [25, 41],
      quantity: [42, 48],
      minQuantity: [49, 55],
      minRatio: [56, 60],
    },
  },
];

const NUMBER = /^-?(\d+\.?\d*|\.\d+)$/;
/** Every line starts with an offer and its version, and ends with a number or two letters. */
const SHAPE = /^[ \d]{9}\d.*(\d{14}|\d\.\d{3}|\d[SN]{2})$/;

export interface BidFile {
  name: string;
  layout: RecordLayout;
  text: string;
}

/** By the first few lines, so that a file whose very first is damaged is still known. */
export function recogniseBidFile(name: string, text: string): BidFile | undefined {
  const lines = text
    .slice(0, 2000)
    .split(/[\r\n]+/, 5)
    .map((line) => line.trimEnd());
  const layout = LAYOUTS.find(({ length }) => lines.some((line) => line.length === length && SHAPE.test(line)));
  return layout && { name, layout, text };
}

export function forEachRecord(file: BidFile, visit: (record: FixedRecord) => void): void {
  const problems = new Problems();
  const { file: kind, era, length } = file.layout;
  for (const [index, padded] of file.text.split(/\r*\n|\r/).entries()) {
    const line = padded.trimEnd();
    if (line === '') continue;
    problems.attempt(file.name, () => {
      const record = new FixedRecord(file, line, index + 1);
      if (line.length === length) return visit(record);
      throw refusal(record.place, `the line has ${line.length} characters; one of the ${era} ${kind} has ${length}`);
    });
  }
  problems.throwIfAny();
}

/** A field that the layout lacks is empty, or 0. */
export class FixedRecord {
  constructor(
    private readonly file: BidFile,
    private readonly line: string,
    private readonly lineNumber: number,
  ) {}

  get place(): string {
    return `${this.file.name}, line ${this.lineNumber}`;
  }

  text(field: string): string {
    const [first, last] = this.file.layout.columns[field] ?? [1, 0];
    return this.line.slice(first - 1, last).trim();
  }

  number(field: string): number {
    if (!(field in this.file.layout.columns)) return 0;
    const text = this.text(field);
    if (NUMBER.test(text)) return Number(text) + 0;
    throw this.refusal(field, `${quote(text)} is not a number`);
  }

  refusal(field: string, cause: string): Refusal {
    const [first, last] = this.file.layout.columns[field];
    return refusal(
      `${this.place}, ${first === last ? `column ${first}` : `columns ${first} to ${last}`} (${field})`,
      cause,
    );
  }
}
