// Numbers as spreadsheets write them, with either decimal mark.
import type { DecimalMark } from '../options.js';

/** What a text means under each decimal mark; NaN where it is no number. */
export type Readings = Record<DecimalMark, number>;

const SPACED_GROUPS = /^([+-]?[1-9]\d{0,2}(?:[\s'’]\d{3})+)(?![\d\s'’])/;
const WITH_POINT = /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?|,\d+)(?:e[+-]?\d+)?$/i;

export function readings(text: string): Readings {
  const bare = text
    .replace(/^[−–]/, '-')
    .replace(/^(-?)€\s*|(?<!\s)\s*€$/, '$1')
    .replace(/^\((.+)\)$/, '-$1')
    .replace(SPACED_GROUPS, (groups) => groups.replace(/[\s'’]/g, ''));
  return {
    '.': WITH_POINT.test(bare) ? Number(bare.replaceAll(',', '')) : Number.NaN,
    ',': WITH_COMMA.test(bare) ? Number(bare.replaceAll('.', '').replace(',', '.')) : Number.NaN,
  };
}

/** The one mark under which the text is a number, as for `12,5` but not `1,200`. */
export function markShownBy({ '.': point, ',': comma }: Readings): DecimalMark | undefined {
  if (Number.isNaN(point) === Number.isNaN(comma)) return undefined;
  return Number.isNaN(point) ? ',' : '.';
}
