// A workbook keeps a date as a number of days. Only the cell's style tells it from any other number.
import { type Part, plainText, walk } from './xml.js';

/** The number formats that need no definition and show a date or a time, the East Asian and Thai ones too. */
const BUILT_IN_RANGES = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
];
/** Quoted and escaped text, padding, colours, locales and conditions, and the fraction of a second. */
const DECORATION = /"[^"]*"|[\\_*].|\[(?![hms]+\])[^[\]]*\]|(?<=s\]?)[.,]0+/g;
const DAY_MS = 86_400_000;
const DAYS_BEFORE_1970 = { 1900: 25_569, 1904: 24_107 };

export type Epoch = keyof typeof DAYS_BEFORE_1970;

export function dateOf(days: number, epoch: Epoch): Date {
  return new Date(Math.round((days - DAYS_BEFORE_1970[epoch]) * DAY_MS));
}

function showsDate(format: string): boolean {
  const sections = format.toLowerCase().replace(DECORATION, '').split(';');
  return sections.some((section) => /[dhmsy]/.test(section) && !/[0#?]|general|standard/.test(section));
}

/** For each style that a cell can name, whether it shows a date or a time. */
export function readDateStyles(part: Part): boolean[] {
  const defined = new Map<number, boolean>();
  const isDate = (id: number): boolean => defined.get(id) ?? BUILT_IN_RANGES.some(([lo, hi]) => id >= lo && id <= hi);
  const [named, ofCells]: boolean[][] = [[], []];
  let list = '';
  walk(part, {
    open(element, attributes): void {
      if (element === 'numFmts' || element === 'cellStyleXfs' || element === 'cellXfs') list = element;
      else if (element === 'numFmt' && list === 'numFmts') {
        const { numFmtId, formatCode } = attributes();
        defined.set(Number(numFmtId), showsDate(plainText(formatCode)));
      } else if (element === 'xf') {
        const { numFmtId, xfId } = attributes();
        const shows = numFmtId === undefined ? named[Number(xfId)] === true : isDate(Number(numFmtId));
        (list === 'cellXfs' ? ofCells : named).push(shows);
      }
    },
    close(element): void {
      if (element === list) list = '';
    },
  });
  return ofCells;
}
