// Reads the indicators that the worker stored with a result.
import type { Kpis } from '../../reports/kpis/schema.js';
import type { Service } from '../../service/service.js';
import { readArtefact } from '../../service/session/documents.js';
import type { SessionRecord } from '../../service/session/record.js';
import { unpackJson } from '../../service/storage/blob.js';

/** Null if working them out failed, which never holds back a result and must not take down its neighbours' figures. */
export async function storedKpis(service: Service, record: SessionRecord): Promise<Kpis | null> {
  if (!record.output?.artefacts.kpis) return null;
  return unpackJson<Kpis>(await readArtefact(service, record, 'kpis'));
}
