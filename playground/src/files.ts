// The user's files. Each change goes to IndexedDB at once, so that a reload loses nothing.

export interface StoredFile {
  readonly path: string;
  /** With `\n` for its line ends. A workbook has none. */
  readonly text?: string;
  /** As it was opened, which tells how to save it. */
  readonly saved?: Uint8Array;
}

const STORE = "files";

export class Files {
  private readonly byPath = new Map<string, StoredFile>();
  private database: IDBDatabase | undefined;
  private readonly otherTabs = new BroadcastChannel(STORE);

  constructor(
    private readonly onUnsaved: () => void,
    onChangeElsewhere: (path: string) => void,
  ) {
    // Otherwise the next key in this tab would write an old text over the other's work.
    this.otherTabs.onmessage = ({ data: [path, file] }: MessageEvent<[string, StoredFile?]>) => {
      if (file) this.byPath.set(path, file);
      else this.byPath.delete(path);
      onChangeElsewhere(path);
    };
  }

  async restore(): Promise<void> {
    try {
      const opening = indexedDB.open("tl-playground");
      opening.onupgradeneeded = () => opening.result.createObjectStore(STORE, { keyPath: "path" });
      this.database = await resultOf(opening);
      const stored = await resultOf(this.database.transaction(STORE).objectStore(STORE).getAll());
      for (const file of stored as StoredFile[]) this.byPath.set(file.path, file);
    } catch {
      this.onUnsaved();
    }
  }

  all(): StoredFile[] {
    return [...this.byPath.values()];
  }

  get(path: string): StoredFile | undefined {
    return this.byPath.get(path);
  }

  set(file: StoredFile): void {
    this.byPath.set(file.path, file);
    this.otherTabs.postMessage([file.path, file]);
    this.write((store) => store.put(file));
  }

  remove(path: string): void {
    this.byPath.delete(path);
    this.otherTabs.postMessage([path]);
    this.write((store) => store.delete(path));
  }

  /**
   * Adds files that belong together, and gives their paths. If one would replace other work, they
   * all go to a folder of their own, where they still find each other.
   */
  add(files: StoredFile[]): string[] {
    for (let copy = 1; ; copy += 1) {
      const folder = copy === 1 ? "" : `${copy}/`;
      const moved = files.map((file) => ({ ...file, path: folder + file.path }));
      if (moved.some((file) => differs(this.get(file.path), file))) continue;
      for (const file of moved) this.set(file);
      return moved.map((file) => file.path);
    }
  }

  private write(change: (store: IDBObjectStore) => void): void {
    try {
      const transaction = this.database?.transaction(STORE, "readwrite");
      if (!transaction) throw new Error("there is no database");
      transaction.onabort = this.onUnsaved;
      change(transaction.objectStore(STORE));
      transaction.commit();
    } catch {
      this.onUnsaved();
    }
  }
}

function differs(old: StoredFile | undefined, file: StoredFile): boolean {
  if (!old) return false;
  if (old.text !== undefined || file.text !== undefined) return old.text !== file.text;
  return indexedDB.cmp(old.saved ?? [], file.saved ?? []) !== 0;
}

function resultOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error ?? new Error("IndexedDB failed"));
  });
}

export const withPlainLineEnds = (text: string): string => text.replace(/\r\n?/g, "\n");
