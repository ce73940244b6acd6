// A session as one .tar.gz, for `dayahead verify` and `dayahead replay` on another machine.
import { createTar } from 'nanotar';
import { missingBooksOf } from '../gate/gate.js';
import { assemble } from '../session/assemble.js';
import { type BlobSource, type PackedInput, readBlob, readInput } from '../session/documents.js';
import { isFinished, type SessionRecord } from '../session/record.js';
import { wrongStatus } from '../session/sessions.js';
import { type Blob, pack, sha256Of, unpack } from '../storage/blob.js';
import { task } from '../threads/task.js';

const BUNDLE_FORMAT_VERSION = 1;

export interface BundleParts {
  record: SessionRecord;
  input: PackedInput;
  outputs: { name: string; blob: Blob }[];
}

/** A failed or cancelled session has a bundle too, with its input alone. */
export async function readBundleParts(source: BlobSource, record: SessionRecord): Promise<BundleParts> {
  if (!isFinished(record.status)) throw wrongStatus(record, 'only a finished session can be exported');
  const parts: BundleParts = { record, input: await readInput(source, record), outputs: [] };
  for (const name of ['result', 'audit'] as const) {
    if (record.output) parts.outputs.push({ name, blob: await readBlob(source, record, record.output[name]) });
  }
  return parts;
}

/** Blocks its thread. */
export function packBundle({ record, input, outputs }: BundleParts): Uint8Array {
  const { id, status, deliveryDay, createdAt, finishedAt, rerunOf, gate, failure } = record;
  const files = [
    { name: 'session.json', data: Buffer.from(JSON.stringify(assemble(input))) },
    ...outputs.map(({ name, blob }) => ({ name: `${name}.json`, data: unpack(blob) })),
  ];
  const manifest = {
    formatVersion: BUNDLE_FORMAT_VERSION,
    ...{ id, status, deliveryDay, createdAt, finishedAt, rerunOf, failure },
    gate: gate && { ...gate, missingBooks: missingBooksOf(record) },
    receipts: [...record.input.networkReceipts, ...record.input.books.map(({ receipt }) => receipt)],
    sha256: Object.fromEntries(files.map(({ name, data }) => [name, sha256Of(data)])),
  };
  files.unshift({ name: 'manifest.json', data: Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`) });
  const attrs = { mode: '600', mtime: Date.parse(finishedAt ?? createdAt) };
  return pack(createTar(files, { attrs })).gzip;
}

export const PACK_BUNDLE = task(import.meta.url, packBundle);
