// Opens gzip and zip, within one limit on what all the files of an import inflate to.
import { crc32 } from 'node:zlib';
import { unzipSync } from 'fflate';
import { gunzip, isGzip } from '../../market/decode.js';
import { MAX_INPUT_BYTES } from '../../market/limits.js';
import type { InputFile } from '../options.js';
import { Refusal, refusal, TooLarge } from '../refusal.js';

const MAX_DEPTH = 4;
const MAX_ENTRIES = 10_000;
const DIRECTORY_ENTRY = 'PK\x01\x02';
const CHECKSUM_OFFSET = 16;
/** Folders, and what macOS, Windows and Office leave beside a user's files. */
const CLUTTER = /\/$|(^|\/)(__MACOSX\/|\._|~\$|\.DS_Store$|Thumbs\.db$|desktop\.ini$)/;

export type Entries = Record<string, Uint8Array>;

export type Unpacked = InputFile | { name: string; workbook: Entries };

export class Unpacker {
  private readonly maxBytes: number;
  private bytesLeft: number;
  private entriesLeft: number = MAX_ENTRIES;

  constructor(maxBytes: number = MAX_INPUT_BYTES) {
    this.maxBytes = Math.min(maxBytes, MAX_INPUT_BYTES);
    this.bytesLeft = this.maxBytes;
  }

  unpack(file: InputFile): Unpacked[] {
    if (!isGzip(file.bytes) && !isZip(file.bytes)) this.spend(file.name, file.bytes.length);
    return this.open(file, 0);
  }

  private open({ name, bytes }: InputFile, depth: number): Unpacked[] {
    if (!isGzip(bytes) && !isZip(bytes)) return [{ name, bytes }];
    if (depth === MAX_DEPTH) throw refusal(name, `archives are nested more than ${MAX_DEPTH} deep; unpack them first`);
    if (isGzip(bytes)) {
      const plain = gunzip(bytes, this.maxBytes);
      this.spend(name, plain.length);
      return this.open({ name, bytes: plain }, depth + 1);
    }
    const entries = this.unzip(name, bytes);
    if ('xl/workbook.xml' in entries) return [{ name, workbook: entries }];
    if ('mimetype' in entries || '[Content_Types].xml' in entries) {
      throw refusal(name, 'this kind of office document cannot be read; save it as xlsx or CSV');
    }
    const paths = Object.keys(entries).filter((path) => !CLUTTER.test(path));
    if (paths.length === 0) throw refusal(name, 'the archive holds no file');
    return paths.flatMap((path) => this.open({ name: `${name}/${path}`, bytes: entries[path] }, depth + 1));
  }

  /** An entry is never inflated beyond the size that it declares. One that lied about it fails its checksum. */
  private unzip(name: string, bytes: Uint8Array): Entries {
    try {
      unzipSync(bytes, {
        filter: ({ size, originalSize }) => {
          if (--this.entriesLeft < 0) throw refusal(name, `archives may hold ${MAX_ENTRIES} files in all`);
          this.spend(name, Math.max(size, originalSize));
          return false;
        },
      });
      const entries = unzipSync(bytes);
      const checksums = statedChecksums(bytes);
      const damaged = Object.keys(entries).find((path) => !checksums.has(crc32(entries[path])));
      if (damaged === undefined) return entries;
      throw new Error(`${damaged} fails its checksum`);
    } catch (error) {
      if (error instanceof Refusal || !(error instanceof Error)) throw error;
      throw refusal(name, `the archive is damaged, cut short or encrypted (${error.message})`);
    }
  }

  private spend(name: string, bytes: number): void {
    if (bytes > this.bytesLeft) throw new TooLarge(name, this.maxBytes);
    this.bytesLeft -= bytes;
  }
}

function isZip([p, k, third, fourth]: Uint8Array): boolean {
  return p === 0x50 && k === 0x4b && (third === 3 || third === 5) && fourth === third + 1;
}

/** fflate neither checks nor reports them. */
function statedChecksums(bytes: Uint8Array): Set<number> {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const checksums = new Set<number>();
  for (let at = buffer.indexOf(DIRECTORY_ENTRY); at >= 0; at = buffer.indexOf(DIRECTORY_ENTRY, at + 1)) {
    if (at + CHECKSUM_OFFSET + 4 <= buffer.length) checksums.add(buffer.readUInt32LE(at + CHECKSUM_OFFSET));
  }
  return checksums;
}
