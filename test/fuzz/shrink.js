/** The session with every list entry and field removed that `stillFails` can do without. */
export async function shrink(session, stillFails) {
  const root = structuredClone(session);
  const prune = async (parent) => {
    let removed = false;
    for (const key of Object.keys(parent).reverse()) {
      const child = parent[key];
      const isList = Array.isArray(parent);
      if (isList && (child === null || typeof child !== 'object')) continue;
      if (isList) parent.splice(key, 1);
      else delete parent[key];
      if (await stillFails(root)) {
        removed = true;
        continue;
      }
      if (isList) parent.splice(key, 0, child);
      else Object.defineProperty(parent, key, { value: child, enumerable: true, writable: true, configurable: true });
      if (child !== null && typeof child === 'object' && (await prune(child))) removed = true;
    }
    return removed;
  };
  for (let progress = true; progress; ) progress = await prune(root);
  return root;
}
