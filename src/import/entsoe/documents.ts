// ENTSO-E's XML documents: which they are, and what time they cover.
import { readEdition } from '../../reports/entsoe/capacities.js';
import { checkDocumentCodes } from '../../reports/entsoe/codes.js';
import type { Element } from '../../reports/entsoe/element.js';
import { layoutOf } from '../../reports/entsoe/layouts.js';
import { Problems } from '../refusal.js';
import type { Source } from '../source.js';
import { capacitySource } from './capacities.js';
import { DOMAIN_DOCUMENT, domainSource } from './domain.js';

export interface XmlFile {
  name: string;
  root: Element;
}

/** Of the revisions of one capacity document, only the last counts. */
export function documentSources(files: XmlFile[], timeZone: string, notes: string[]): Source[] {
  const problems = new Problems();
  const read: { source: Source; edition?: ReturnType<typeof readEdition> }[] = [];
  for (const { name, root } of files) {
    problems.attempt(name, () => {
      if (root.name === DOMAIN_DOCUMENT) return void read.push({ source: domainSource(name, root) });
      const layout = layoutOf(root);
      checkDocumentCodes(root, layout);
      read.push({ source: capacitySource(name, root, layout, timeZone), edition: readEdition(root, layout) });
    });
  }
  problems.throwIfAny();
  return read.flatMap(({ source, edition }) => {
    const later = read.find(
      ({ edition: other }) =>
        edition?.id && other?.id === edition.id && other.sender === edition.sender && other.revision > edition.revision,
    );
    if (later) notes.push(`${source.name}: ignored, since ${later.source.name} is a later revision of it`);
    return later ? [] : [source];
  });
}
