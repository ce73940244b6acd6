// JAO's publications. The pages or hours of one may be in several files.
import type { Draft } from '../draft/draft.js';
import { entryOf } from '../draft/records.js';
import type { Source } from '../source.js';
import type { TableKind } from '../tables/layouts.js';
import type { Table } from '../tables/table.js';
import { count } from '../words.js';
import { addDomain } from './domain.js';
import { addAllocationConstraints, addLongTerm } from './limits.js';
import { readTimes, type Times } from './times.js';

type Reader = [what: string, stage: Source['stage'], add: (tables: Table[], times: Times, draft: Draft) => string];

const READERS: Partial<Record<TableKind, Reader>> = {
  'jao-domain': ["JAO's flow-based domain", 'domains', addDomain],
  'jao-long-term': ["JAO's long-term allocations", 'limits', addLongTerm],
  'jao-allocation': ["JAO's allocation constraints", 'limits', addAllocationConstraints],
};

export function jaoSources(tables: Table[], day: string | undefined): Source[] {
  const publications = new Map<string, Table[]>();
  for (const table of tables.filter(({ kind }) => kind in READERS)) {
    const columns = table.family().map(({ column }) => column.toLowerCase());
    entryOf(publications, columns.sort().join(), () => []).push(table);
  }
  return [...publications.values()].map((pages) => {
    const [what, stage, add] = READERS[pages[0].kind] as Reader;
    const times = readTimes(pages, day);
    const name = pages[0].name + (pages.length > 1 ? ` and ${count(pages.length - 1, 'more file')}` : '');
    return { name, what, stage, span: times.span, addTo: (draft) => add(pages, times, draft) };
  });
}
