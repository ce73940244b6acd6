// Applies a TSO's update to a session's network, and validates what comes of it.
import type { Problem } from '../../market/errors.js';
import { quote, quoteSome } from '../../market/pointer.js';
import { schemaProblems } from '../../market/schema.js';
import { validateSession } from '../../market/validate.js';
import type { Caller } from '../access/access.js';
import type { Limits } from '../config.js';
import { ServiceError } from '../errors.js';
import type { Network } from '../session/assemble.js';
import { type Blob, pack, sha256Of, unpackJson } from '../storage/blob.js';
import { loadTask, type Task, task } from '../threads/task.js';
import { decompress, parseBody, refuseIfAny } from './body.js';
import { NetworkUpdate } from './requests.js';

/** Reads another format than JSON. It gets the decompressed upload and the network as it stands, and may throw InputError. */
export type UpdateReader = (upload: Uint8Array, network: Network) => NetworkUpdate;

export interface NetworkUpload {
  bytes: Uint8Array;
  caller: Caller;
  reader?: Task<UpdateReader>;
}

const LISTS = ['zones', 'lines', 'lineSets', 'flowBased'] as const;
type List = (typeof LISTS)[number];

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

/** The TSOs that the session names for an element. Empty, for any TSO, unless it names them for each of its parts. */
function tsosOf(network: Network, { list, index }: Target): string[] {
  const { zones, lines = [], lineSets = [], flowBased = [] } = network;
  const realZones = zones.filter(({ virtual }) => !virtual);
  const ofZones = (ids: string[]): string[][] =>
    realZones
      .filter(({ id }) => ids.includes(id))
      .map(({ schedulingAreas = [] }) => schedulingAreas.flatMap(({ tso }) => tso ?? []));
  const parts: Record<List, () => string[][]> = {
    zones: () => ofZones([zones[index].id]),
    lines: () => [lines[index].tsos ?? []],
    lineSets: () => lines.filter(({ id }) => Object.hasOwn(lineSets[index].lines, id)).map(({ tsos = [] }) => tsos),
    flowBased: () => ofZones(flowBased[index].zones),
  };
  const named = parts[list]();
  return named.every((tsos) => tsos.length > 0) ? [...new Set(named.flat())] : [];
}

function checkOwnership(network: Network, targets: Target[], caller: Caller): void {
  if (caller.role !== 'tso') return;
  const problems = targets.flatMap((target): Problem[] => {
    const tsos = tsosOf(network, target);
    if (tsos.length === 0 || tsos.includes(caller.tso)) return [];
    return [{ pointer: target.pointer, detail: `${quote(target.change.id)} belongs to ${quoteSome(tsos)}` }];
  });
  if (problems.length > 0) {
    throw new ServiceError(
      'forbidden',
      `The TSO "${caller.tso}" may update only its own part of the network.`,
      problems,
    );
  }
}

/** Points a problem of the whole network at the place in the update that caused it. */
function withinUpdate(targets: Target[], { pointer, detail }: Problem): Problem {
  const [, list, index, ...rest] = pointer.split('/');
  const target = targets.find((candidate) => candidate.list === list && String(candidate.index) === index);
  if (!target) return { pointer: '', detail: pointer ? `at ${pointer} of the session: ${detail}` : detail };
  return { pointer: [target.pointer, ...rest].join('/'), detail };
}

export async function applyNetworkUpload(
  { bytes, caller, reader }: NetworkUpload,
  stored: Blob,
  limits: Limits,
): Promise<{ network: Blob; sha256: string }> {
  const plain = decompress(bytes, limits.uploadBytes);
  const network = unpackJson<Network>(stored);
  const update = reader ? (await loadTask(reader))(plain, network) : parseBody(plain, limits.nesting);
  refuseIfAny(schemaProblems(NetworkUpdate, update));
  const targets = findTargets(network, update as NetworkUpdate);
  checkOwnership(network, targets, caller);
  for (const { list, index, change } of targets) Object.assign(network[list]?.[index] ?? {}, change);
  refuseIfAny(validateSession(network).map((problem) => withinUpdate(targets, problem)));
  return { network: pack(JSON.stringify(network)), sha256: sha256Of(plain) };
}

export const APPLY_NETWORK_UPLOAD = task(import.meta.url, applyNetworkUpload);
