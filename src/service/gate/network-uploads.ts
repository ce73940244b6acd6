// The updates that TSOs send to an open session. Each reads, modifies and writes as one step, so that none is lost.
import { ServiceError } from '../errors.js';
import { APPLY_NETWORK_UPLOAD, type NetworkUpload } from '../network/update.js';
import type { Service } from '../service.js';
import { onLatestInput, readBlob } from '../session/documents.js';
import type { Receipt, SessionRecord } from '../session/record.js';
import { changeSession, requireSession } from '../session/sessions.js';
import { plainBytesOf, sha256Of } from '../storage/blob.js';
import type { Pool } from '../threads/pool.js';
import { type Arrival, requireConditions, type Stored, stamp } from './arrival.js';
import { requireOpenGate } from './gate.js';
import { holdingGate } from './holds.js';

const NETWORK_RECEIPTS_KEPT = 500;

function isSeparate({ gate }: SessionRecord): boolean {
  return gate?.tsoData === 'separate';
}

/** A TSO's separate value can change while a neighbour's lower one hides it, and a late retry must not undo that. */
export function networkVersionOf(record: SessionRecord): string {
  const { input, ledger } = record;
  return isSeparate(record) && ledger ? sha256Of(`${input.network} ${ledger}`) : input.network;
}

/** All that an update is worked out from. */
function basisOf(record: SessionRecord): string {
  return `${record.input.network} ${record.ledger} ${isSeparate(record)}`;
}

async function tryUpdate(
  service: Service,
  threads: Pool,
  id: string,
  upload: NetworkUpload,
  arrival: Arrival,
): Promise<Stored> {
  const admit = (record: SessionRecord): void => {
    requireOpenGate(record, arrival.atMs);
    requireConditions(arrival, 'the network', networkVersionOf(record));
  };
  const before = await requireSession(service, id);
  admit(before);
  const tso = arrival.caller.role === 'tso' ? arrival.caller.tso : undefined;
  const standing = {
    network: await readBlob(service, before, before.input.network),
    ledger: before.ledger === undefined ? undefined : await readBlob(service, before, before.ledger),
    separate: isSeparate(before),
    tsos: arrival.callers.flatMap((caller) => (caller.role === 'tso' ? caller.tso : [])),
  };
  const { limits } = service.config;
  const { network, ledger, sha256, warnings } = await threads.run(APPLY_NETWORK_UPLOAD, upload, tso, standing, limits);

  const store = (record: SessionRecord): Partial<SessionRecord> => {
    admit(record);
    if (basisOf(record) !== basisOf(before))
      throw new ServiceError('changed', 'The network keeps changing; try again.');
    const receipt: Receipt = { ...stamp(record, arrival), kind: 'network', tso, sha256 };
    if (warnings.length > 0) receipt.warnings = warnings;
    const networkReceipts = [...record.input.networkReceipts, receipt].slice(-NETWORK_RECEIPTS_KEPT);
    return { input: { ...record.input, network: network.sha256, networkReceipts }, ledger: ledger.sha256 };
  };
  const after = await changeSession(service, id, store, [network, ledger]);
  const { networkReceipts } = after.input;
  return { receipt: networkReceipts[networkReceipts.length - 1], version: networkVersionOf(after) };
}

async function networkBytesOf(service: Service, id: string): Promise<number> {
  const record = await requireSession(service, id);
  return plainBytesOf(await readBlob(service, record, record.input.network));
}

/** A party has one update under way, so the parties take turns at the network. */
export function updateNetwork(service: Service, id: string, upload: NetworkUpload, arrival: Arrival): Promise<Stored> {
  const { party } = arrival;
  const update = async (): Promise<Stored> => {
    const storedBytes = await onLatestInput(() => networkBytesOf(service, id));
    const stored = await service.intake.take({ party, body: upload.bytes, storedBytes }, (threads) =>
      service.turns.take(`network ${id}`, () => onLatestInput(() => tryUpdate(service, threads, id, upload, arrival))),
    );
    service.log.info(stored.receipt, 'network updated');
    return stored;
  };
  return holdingGate(service, id, arrival.atMs, () => service.turns.take(`network ${id} ${party}`, update));
}
