// Small things that outlast a reload. A browser may refuse storage, and then they do not.

export function remembered(key: string): string | null {
  try {
    return localStorage.getItem(`tl-playground ${key}`);
  } catch {
    return null;
  }
}

export function remember(key: string, value: string): void {
  try {
    localStorage.setItem(`tl-playground ${key}`, value);
  } catch {
    // The store of files has said so.
  }
}
