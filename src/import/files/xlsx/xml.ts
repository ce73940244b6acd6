// Walks the XML of a workbook's part in chunks, so that the time is linear in its bytes and nothing of it is kept.
import { decode, Parser } from 'saxen';
import { type Refusal, refusal } from '../../refusal.js';

const CHUNK_BYTES = 2 ** 16;
/** Far beyond a cell's 32,767 characters. The parser reads what is unfinished again with each chunk. */
const MAX_BYTES_BETWEEN_TAGS = 2 ** 20;
const MAX_DEPTH = 100;
const TAG_START = 0x3c;

export interface Part {
  /** For messages: the file, and the sheet if the part is one. */
  name: string;
  bytes: Uint8Array;
}

/** As written: `plainText` gives the meaning of one that may hold more than a number or a keyword. */
export type Attributes = Record<string, string | undefined>;

/** Elements are named without their prefix. */
export interface Walker {
  open(element: string, attributes: () => Attributes): void;
  close?(element: string): void;
  text?(text: string): void;
  /** Asked after each chunk. */
  isDone?(): boolean;
}

export function damage(name: string, cause: string): Refusal {
  return refusal(name, `the workbook is damaged (${cause})`);
}

export function plainText(attribute: string | undefined): string {
  return decode(attribute ?? '');
}

export function walk({ name, bytes }: Part, walker: Walker): void {
  const xml = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  let [start, latestTagAt, depth] = [0, 0, 0];
  const parser = new Parser()
    .on('openTag', (tag, attributes) => {
      if (++depth > MAX_DEPTH) throw damage(name, `its XML is nested more than ${MAX_DEPTH} deep`);
      latestTagAt = start;
      walker.open(withoutPrefix(tag), attributes);
    })
    .on('closeTag', (tag) => {
      depth--;
      walker.close?.(withoutPrefix(tag));
    })
    .on('text', (text) => walker.text?.(decode(text)))
    .on('cdata', (text) => walker.text?.(text))
    .on('error', ({ message }) => {
      throw damage(name, message);
    });
  while (start < xml.length) {
    // A cut before a tag splits no character and no attribute.
    const next = xml.indexOf(TAG_START, start + CHUNK_BYTES);
    const end = next < 0 ? xml.length : next;
    if (end - latestTagAt > MAX_BYTES_BETWEEN_TAGS) throw damage(name, 'a tag or a text in its XML is too long');
    parser.write(xml.toString('utf8', start, end));
    if (walker.isDone?.()) return;
    start = end;
  }
  parser.end();
}

function withoutPrefix(tag: string): string {
  return tag.length === 1 ? tag : tag.slice(tag.indexOf(':') + 1);
}
