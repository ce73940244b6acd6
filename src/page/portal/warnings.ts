// What is valid in a result, but probably not meant.
import type { Portal } from '#dist/reports/portal/schema.js';
import { el, name, note } from '../dom.js';
import { runs, words } from '../format.js';

/** More than this many start folded, so that they do not push the prices off the screen. */
const FEW = 3;

export function warningList({ warnings }: Portal): HTMLElement[] {
  if (warnings.length === 0) return [];
  const kinds = [...new Set(warnings.map(({ code }) => words(code).toLowerCase()))].join(', ');
  const count = warnings.length === 1 ? '1 warning' : `${warnings.length} warnings`;
  const items = warnings.map(({ id, periods, detail }) => {
    const when = periods.length === 0 ? '' : `${periods.length === 1 ? 'period' : 'periods'} ${runs(periods)}`;
    return el('li', '', name(id), ' ', note(when), ' ', detail);
  });
  const box = el('details', '', el('summary', '', `${count}: ${kinds}`), el('ul', '', ...items));
  box.id = 'warnings';
  box.open = warnings.length <= FEW && matchMedia('(width >= 820px)').matches;
  return [box];
}
