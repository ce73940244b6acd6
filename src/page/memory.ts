// What the viewer chose, kept for the life of the tab. A preview of a file may be denied storage, and still works.

const chosen = new Map<string, unknown>();

export function recall(key: string): unknown {
  try {
    return chosen.get(key) ?? JSON.parse(sessionStorage.getItem(`dayahead.${key}`) ?? 'null');
  } catch {
    return null;
  }
}

export function remember(key: string, value: unknown): void {
  chosen.set(key, value);
  try {
    sessionStorage.setItem(`dayahead.${key}`, JSON.stringify(value));
  } catch {
    // It then lasts until a reload.
  }
}
