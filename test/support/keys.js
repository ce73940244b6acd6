import { join } from 'node:path';
import { createKey } from '../../dist/service/access/keys.js';
import { temporaryDirectory } from './temporary.js';

/** A keys file for processes that are yet to start, with a key for each holder, such as "operator" or "nemo ALPHA". */
export async function keysFileWith(...holders) {
  const path = join(temporaryDirectory(), 'keys.json');
  const keys = [];
  for (const holder of holders) {
    const [role, name] = holder.split(' ');
    keys.push((await createKey(path, { role, name })).key);
  }
  return { path, keys };
}
