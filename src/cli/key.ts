import { quote } from '../market/pointer.js';
import { ROLES } from '../service/access/access.js';
import { createKey, readKeys, revokeKey } from '../service/access/keys.js';
import { readConfig } from '../service/config.js';
import { systemCode } from '../service/errors.js';
import { readArguments, UsageError } from './command.js';
import { withSetup } from './daemon.js';
import { systemCause } from './failure.js';
import { print } from './output.js';
import { printable, table } from './text.js';

export const help = `Usage: dayahead key create --role ROLE [--name NAME]
       dayahead key list
       dayahead key revoke ID

Manages the API keys in API_KEYS_FILE (DATA_DIR/keys.json). A running service follows the file.
"create" prints the new key once: the file holds only its hash.

  --role  ${ROLES.join(', ')}
  --name  the NEMO or TSO that the key acts for, as sessions spell it; for other roles a label`;

async function create(path: string, args: string[]): Promise<void> {
  const { values } = readArguments(args, [], { role: { type: 'string' }, name: { type: 'string' } });
  const role = ROLES.find((known) => known === values.role);
  if (!role) {
    const fault = values.role === undefined ? 'is missing' : `${quote(values.role)} is not allowed`;
    throw new UsageError(`--role ${fault}; the roles are ${ROLES.join(', ')}`);
  }
  const { id, key } = await createKey(path, { role, name: values.name || undefined });
  await print(`${key}\n`);
  process.stderr.write(`Added the ${role} key ${id} to ${path}. It cannot be shown again.\n`);
}

async function list(path: string, args: string[]): Promise<void> {
  readArguments(args, [], {});
  const keys = (await readKeys(path)) ?? [];
  const rows = keys.map(({ id, role, name = '', createdAt }) => [id, role, name, createdAt].map(printable));
  await print(table([['id', 'role', 'name', 'created'], ...rows]));
}

function revoke(path: string, args: string[]): Promise<void> {
  return revokeKey(path, readArguments(args, ['ID'], {}).positionals[0]);
}

const ACTIONS = new Map(Object.entries({ create, list, revoke }));

export function run([name, ...args]: string[]): Promise<number> {
  const action = ACTIONS.get(name);
  if (!action) throw new UsageError(`expected one of ${[...ACTIONS.keys()].join(', ')} after "key" (see --help)`);
  return withSetup(async () => {
    const { keysFile } = readConfig(process.env);
    await action(keysFile, args).catch((error: unknown) => {
      throw systemCode(error) ? new UsageError(`cannot write ${keysFile}: ${systemCause(error)}`) : error;
    });
  });
}
