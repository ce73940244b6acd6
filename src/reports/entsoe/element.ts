// Reads XML elements by their local names, and words each problem with its path and line.

import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { InputError, type Problem } from '../../market/errors.js';
import { placeOf } from '../../market/place.js';

export class Element {
  private constructor(
    private readonly node: XmlElement,
    private readonly source: string,
    readonly pointer: string,
  ) {}

  /** No entity that a document declares is ever expanded or fetched: the parser knows only XML's own five. */
  static parse(text: string): Element {
    const source = text.replace(/\r\n?/g, '\n');
    const blank = source.length - source.trimStart().length;
    try {
      const { root } = parseXml(source.slice(blank), { includeOffsets: true });
      return new Element(root as XmlElement, source.slice(blank), '');
    } catch (error) {
      if (!(error instanceof XmlError || error instanceof RangeError)) throw error;
      const cause = error instanceof XmlError ? error.message.split('\n')[0] : 'it is nested too deeply';
      throw new InputError([{ pointer: '', detail: `the document is not well-formed XML: ${cause}` }]);
    }
  }

  get name(): string {
    return localName(this.node);
  }

  /** A CapacityDocument keeps its values in the attribute `v`. */
  get text(): string {
    if (this.node.children.some((child) => child instanceof XmlElement)) return '';
    return this.node.text.trim() || (this.node.attributes.v ?? '').trim();
  }

  get childNames(): Set<string> {
    return new Set(this.node.children.filter((child) => child instanceof XmlElement).map(localName));
  }

  all(name: string): Element[] {
    return this.node.children
      .filter((child): child is XmlElement => child instanceof XmlElement && localName(child) === name)
      .map((child, index) => new Element(child, this.source, `${this.pointer}/${name}/${index}`));
  }

  optional(name: string): Element | undefined {
    const [first, second] = this.all(name);
    if (second) throw second.refusal(`${name} may occur only once`);
    return first && new Element(first.node, this.source, `${this.pointer}/${name}`);
  }

  one(name: string): Element {
    const found = this.optional(name);
    if (!found) throw this.refusal(`${this.name} has no ${name}`);
    return found;
  }

  some(name: string): Element[] {
    const found = this.all(name);
    if (found.length === 0) throw this.refusal(`${this.name} has no ${name}`);
    return found;
  }

  refusal(detail: string): InputError {
    const { line } = placeOf(this.source, this.node.start);
    const problem: Problem = { pointer: this.pointer, detail: `${detail} (line ${line})` };
    return new InputError([problem]);
  }
}

function localName({ name }: XmlElement): string {
  return name.slice(name.indexOf(':') + 1);
}
