import { readWork, writeWork } from "./format.ts";
import type { Work } from "./work.ts";

const PREFIX = "webipm.work.";

export interface Draft {
  readonly id: string;
  /** Milliseconds since 1970. With the id, it tells one save from another. */
  readonly savedAt: number;
  readonly work: Work;
}

/**
 * The user's saved work: one entry of local storage, `SAVED_AT JSON`, for each piece. What storage refuses is
 * kept in memory, so that it is still there after other work has been opened.
 */
export class Drafts {
  private readonly unstored = new Map<string, string>();

  /** `storage` throws where the browser blocks it. */
  constructor(private readonly storage: () => Storage) {}

  get hasUnstored(): boolean {
    return this.unstored.size > 0;
  }

  /** The latest first. An entry that cannot be read is left alone. */
  list(): Draft[] {
    const stored = this.attempt((storage) =>
      Array.from({ length: storage.length }, (_, i) => storage.key(i)!),
    );
    const ids = (stored ?? []).filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
    return [...new Set([...ids, ...this.unstored.keys()])]
      .flatMap((id) => this.find(id) ?? [])
      .sort((a, b) => b.savedAt - a.savedAt);
  }

  find(id: string): Draft | undefined {
    const entry = this.entry(id);
    if (!entry) return undefined;
    try {
      return { id, savedAt: parseInt(entry), work: readWork(entry.slice(entry.indexOf(" ")), "Saved work") };
    } catch {
      return undefined;
    }
  }

  /** Writes over `previous`, unless another tab has saved there since: then both versions are kept. */
  save(work: Work, previous?: Draft): Draft {
    const isOurs = previous && parseInt(this.entry(previous.id) ?? "") === previous.savedAt;
    const id = isOurs ? previous.id : Math.random().toString(36).slice(2, 12);
    const savedAt = Math.max(Date.now(), (previous?.savedAt ?? 0) + 1);
    const entry = `${savedAt} ${writeWork(work)}`;
    this.unstored.set(id, entry);
    this.attempt((storage) => {
      storage.setItem(PREFIX + id, entry);
      this.unstored.delete(id);
    });
    return { id, savedAt, work };
  }

  isStored(id: string): boolean {
    return !this.unstored.has(id);
  }

  remove(id: string): void {
    this.unstored.delete(id);
    this.attempt((storage) => storage.removeItem(PREFIX + id));
  }

  private entry(id: string): string | undefined {
    return this.unstored.get(id) ?? this.attempt((storage) => storage.getItem(PREFIX + id)) ?? undefined;
  }

  private attempt<Value>(work: (storage: Storage) => Value): Value | undefined {
    try {
      return work(this.storage());
    } catch {
      return undefined;
    }
  }
}
