// API keys. The keys file holds only their SHA-256: a key is 256 random bits, so a slow hash would add nothing.
import { randomBytes } from 'node:crypto';
import { mkdir, open, readFile, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Static } from 'typebox';
import { decodeJson } from '../../market/decode.js';
import { InputError } from '../../market/errors.js';
import { schemaProblems } from '../../market/schema.js';
import { closed } from '../../market/session.js';
import Type from '../../market/type.js';
import { messageOf, SetupError, systemCode } from '../errors.js';
import { sha256Of } from '../storage/blob.js';
import { writeDurably } from '../storage/durable-file.js';
import { type Caller, OPERATOR_PARTY, ROLES } from './access.js';

const KEYS_FORMAT_VERSION = 1;
const LOCK_TRIES = 100;
const LOCK_RETRY_MS = 50;

const StoredKey = closed({
  id: Type.String(),
  sha256: Type.String({ pattern: '^[0-9a-f]{64}$' }),
  role: Type.Enum(ROLES),
  name: Type.Optional(Type.String({ minLength: 1, description: 'The NEMO or TSO; for other roles only a label' })),
  createdAt: Type.String(),
});
export type StoredKey = Static<typeof StoredKey>;

const KeysFile = closed({ formatVersion: Type.Literal(KEYS_FORMAT_VERSION), keys: Type.Array(StoredKey) });

export function callerOf({ role, name }: Pick<StoredKey, 'role' | 'name'>): Caller {
  if (role === 'operator' || role === 'monitor') return { role };
  if (!name) throw new SetupError(`A ${role} key needs the name of its ${role.toUpperCase()}, as sessions spell it.`);
  return role === 'nemo' ? { role, nemo: name } : { role, tso: name };
}

/** Those who share what the service has. All the keys of a NEMO or a TSO are one party, as are all the operator's. */
export function partyOf({ id, role, name = id }: StoredKey): string {
  return role === 'operator' ? OPERATOR_PARTY : `${role} ${name}`;
}

/** Undefined if there is no such file. */
export async function readKeys(path: string): Promise<StoredKey[] | undefined> {
  try {
    const file = decodeJson(await readFile(path));
    const problems = schemaProblems(KeysFile, file);
    if (problems.length > 0) throw new InputError(problems);
    const { keys } = file as Static<typeof KeysFile>;
    keys.forEach(callerOf);
    return keys;
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return undefined;
    throw new SetupError(`The keys file ${path} cannot be used: ${messageOf(error)}`);
  }
}

async function lock(path: string): Promise<void> {
  for (let tries = 0; tries < LOCK_TRIES; tries++) {
    try {
      return await (await open(path, 'wx')).close();
    } catch (error) {
      if (systemCode(error) !== 'EEXIST') throw error;
      await sleep(LOCK_RETRY_MS);
    }
  }
  throw new SetupError(`${path} shows that another command is changing the keys. If none is, delete it.`);
}

async function changeKeys(path: string, change: (keys: StoredKey[]) => StoredKey[]): Promise<void> {
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  await lock(`${path}.lock`);
  try {
    const file = { formatVersion: KEYS_FORMAT_VERSION, keys: change((await readKeys(path)) ?? []) };
    await writeDurably(path, `${JSON.stringify(file, null, 2)}\n`);
  } finally {
    await rm(`${path}.lock`);
  }
}

/** Returns the key itself, which is kept nowhere. */
export async function createKey(
  path: string,
  holder: Pick<StoredKey, 'role' | 'name'>,
): Promise<{ id: string; key: string }> {
  callerOf(holder);
  const id = randomBytes(6).toString('hex');
  const key = `dak_${randomBytes(32).toString('base64url')}`;
  await changeKeys(path, (keys) => [
    ...keys,
    { id, sha256: sha256Of(key), ...holder, createdAt: new Date().toISOString() },
  ]);
  return { id, key };
}

export function revokeKey(path: string, id: string): Promise<void> {
  return changeKeys(path, (keys) => {
    if (!keys.some((key) => key.id === id)) throw new SetupError(`${path} has no key with the id "${id}".`);
    return keys.filter((key) => key.id !== id);
  });
}
