// Applies a TSO's update to a session's network, and validates what comes of it.
import { InputError, type Problem } from '../../market/errors.js';
import { quote, quoteSome } from '../../market/pointer.js';
import { schemaProblems } from '../../market/schema.js';
import { validateSession } from '../../market/validate.js';
import type { Edition } from '../../reports/entsoe/capacities.js';
import type { Limits } from '../config.js';
import { ServiceError } from '../errors.js';
import { decompress, parseBody, refuseIfAny } from '../intake/body.js';
import { countValues } from '../intake/counting.js';
import { NetworkUpdate } from '../intake/requests.js';
import { NETWORK_PLAN, ptdfProblems, UPDATE_PLAN } from '../intake/sizes.js';
import type { Network } from '../session/assemble.js';
import type { ReceiptWarning } from '../session/record.js';
import { type Blob, pack, sha256Of, unpack, unpackJson } from '../storage/blob.js';
import { task } from '../threads/task.js';
import { noteWrites } from './last-write.js';
import { type Change, emptyLedger, enterEdition, filledFrom, type Giver, type Ledger } from './ledger.js';
import { LISTS, type List, tsosOf } from './ownership.js';
import { combineWrites, shareProblems } from './separate.js';

export interface NetworkUpload {
  bytes: Uint8Array;
  format: 'json' | 'xml';
}

export interface Standing {
  network: Blob;
  ledger: Blob | undefined;
  separate: boolean;
  /** Those that hold a key. */
  tsos: string[];
}

export interface Applied {
  network: Blob;
  ledger: Blob;
  /** Of the upload. */
  sha256: string;
  warnings: ReceiptWarning[];
}

interface Target {
  list: List;
  /** Where the element is in the network, and where its change is in the update. */
  index: number;
  pointer: string;
  change: { id: string };
}

function findTargets(network: Network, update: NetworkUpdate): Target[] {
  const problems: Problem[] = [];
  const targets = LISTS.flatMap((list) => {
    const ids = (network[list] ?? []).map(({ id }) => id);
    const seen = new Set<string>();
    return (update[list] ?? []).map((change, at): Target => {
      const pointer = `/${list}/${at}`;
      const index = ids.indexOf(change.id);
      const report = (detail: string): number => problems.push({ pointer: `${pointer}/id`, detail });
      if (index < 0) report(`unknown id ${quote(change.id)}; the session's ${list} are ${quoteSome(ids)}`);
      else if (seen.has(change.id)) report(`${quote(change.id)} is given twice; give each once`);
      seen.add(change.id);
      return { list, index, pointer, change };
    });
  });
  if (targets.length === 0)
    problems.push({ pointer: '', detail: `the update is empty; give one of ${LISTS.join(', ')}` });
  refuseIfAny(problems);
  return targets;
}

function checkOwnership(network: Network, targets: Target[], tso: string, separate: boolean): void {
  const problems = targets.flatMap((target): Problem[] => {
    const tsos = tsosOf(network, target.list, target.index, separate);
    if (tsos.length === 0 || tsos.includes(tso)) return [];
    return [{ pointer: target.pointer, detail: `${quote(target.change.id)} belongs to ${quoteSome(tsos)}` }];
  });
  if (problems.length > 0) {
    throw new ServiceError('forbidden', `The TSO "${tso}" may update only its own part of the network.`, problems);
  }
}

/** Points a problem of the whole network at the place in the update that caused it. */
function withinUpdate(targets: Target[], { pointer, detail }: Problem): Problem {
  const [, list, index, ...rest] = pointer.split('/');
  const target = targets.find((candidate) => candidate.list === list && String(candidate.index) === index);
  if (!target) return { pointer: '', detail: pointer ? `at ${pointer} of the session: ${detail}` : detail };
  return { pointer: [target.pointer, ...rest].join('/'), detail };
}

async function readUpdate(
  plain: Uint8Array,
  format: NetworkUpload['format'],
  network: Network,
  limits: Limits,
): Promise<{ update: NetworkUpdate; edition?: Edition }> {
  // Most threads never see a document, and are spared its reader.
  if (format === 'xml') return (await import('./capacity-document.js')).readCapacityUpdate(plain, network, limits);
  const update = parseBody(plain, UPDATE_PLAN, limits);
  refuseIfAny(schemaProblems(NetworkUpdate, update));
  return { update: update as NetworkUpdate };
}

function changesOf(network: Network, { list, index, change: { id, ...fields } }: Target): Change[] {
  const element: Record<string, unknown> = network[list]?.[index] ?? {};
  return Object.entries(fields).map(([field, value]) => {
    const [key, place] = [`${field} ${list} ${id}`, `${field} of ${quote(id)}`];
    return { key, place, element, field, before: element[field], value };
  });
}

function sizeProblems(network: Network, text: string, limits: Limits): Problem[] {
  try {
    countValues(text, NETWORK_PLAN, limits);
    return ptdfProblems(network, limits);
  } catch (error) {
    if (error instanceof InputError) return error.problems;
    throw error;
  }
}

/** Small updates can add up to too large a network. One that was stored under wider limits can still be updated. */
function packNetwork(network: Network, standing: Blob, limits: Limits): Blob {
  const text = JSON.stringify(network);
  const problems = sizeProblems(network, text, limits);
  if (problems.length > 0) {
    const before = unpack(standing).toString();
    const wasWithin = sizeProblems(JSON.parse(before), before, limits).length === 0;
    if (wasWithin) refuseIfAny(problems.map((problem) => withinUpdate([], problem)));
  }
  return pack(text);
}

export async function applyNetworkUpload(
  { bytes, format }: NetworkUpload,
  tso: Giver,
  standing: Standing,
  limits: Limits,
): Promise<Applied> {
  const plain = decompress(
    bytes,
    format === 'xml' ? Math.min(limits.xmlBytes, limits.uploadBytes) : limits.uploadBytes,
  );
  const network = unpackJson<Network>(standing.network);
  const { update, edition } = await readUpdate(plain, format, network, limits);
  const targets = findTargets(network, update);
  if (tso !== undefined) checkOwnership(network, targets, tso, standing.separate);
  const ledger = standing.ledger ? unpackJson<Ledger>(standing.ledger) : emptyLedger();
  if (edition) enterEdition(ledger, edition, tso);

  // Under "separate" too the update is first tried as it was sent, so that a fault is shown at its place in it.
  const changes = targets.flatMap((target) => changesOf(network, target));
  for (const { element, field, before, value } of changes) element[field] = filledFrom(value, before);
  refuseIfAny(validateSession(network).map((problem) => withinUpdate(targets, problem)));
  if (standing.separate && tso !== undefined) refuseIfAny(shareProblems(ledger, changes, tso, standing.tsos, limits));
  const warnings = (standing.separate ? combineWrites : noteWrites)(ledger, changes, tso);
  if (standing.separate) refuseIfAny(validateSession(network).map((problem) => withinUpdate([], problem)));
  return {
    network: packNetwork(network, standing.network, limits),
    ledger: pack(JSON.stringify(ledger)),
    sha256: sha256Of(plain),
    warnings,
  };
}

export const APPLY_NETWORK_UPLOAD = task(import.meta.url, applyNetworkUpload);
