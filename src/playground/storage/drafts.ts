import { isSameSource } from "../solver/same-source.ts";
import { readWork, writeWork } from "./format.ts";
import type { Work } from "./work.ts";

const WORK = "webipm.work.";
const NAME = "webipm.name.";
const HELD = "webipm.held";

export interface Draft {
  readonly id: string;
  /** When its source last changed, in milliseconds since 1970. With the id, it tells one version from another. */
  readonly savedAt: number;
  readonly work: Work;
}

/**
 * The user's saved work: one entry of local storage, `SAVED_AT JSON`, for each piece, and one for its name. What
 * storage refuses is kept in memory, so that it is still there after other work has been opened.
 */
export class Drafts {
  private readonly unstored = new Map<string, string>();

  /** Both throw where the browser blocks storage. `ownStorage` is this tab's alone, and outlasts a reload. */
  constructor(
    private readonly storage: () => Storage,
    private readonly ownStorage: () => Storage,
  ) {}

  get hasUnstored(): boolean {
    return this.unstored.size > 0;
  }

  /** The latest first. An entry that cannot be read is left alone. */
  list(): Draft[] {
    const stored = attempt(() =>
      Array.from({ length: this.storage().length }, (_, i) => this.storage().key(i)!),
    );
    return [...new Set([...(stored ?? []), ...this.unstored.keys()])]
      .flatMap((key) => (key.startsWith(WORK) && this.find(key.slice(WORK.length))) || [])
      .sort((a, b) => b.savedAt - a.savedAt);
  }

  find(id: string): Draft | undefined {
    return parse(id, this.read(WORK + id));
  }

  /**
   * Writes over `previous`, unless another tab has changed it since: then both versions are kept. Only a new
   * source makes a draft the latest, or brings it back once it is deleted.
   */
  save(work: Work, previous?: Draft): Draft {
    const isEdited = !previous || !isSameSource(work.source, previous.work.source);
    const savedAt = isEdited ? Math.max(Date.now(), (previous?.savedAt ?? 0) + 1) : previous.savedAt;
    if (!previous) return this.put({ id: newId(), savedAt, work });
    if (!this.isOverwritten(previous)) {
      const draft = { id: previous.id, savedAt, work };
      return isEdited || this.read(WORK + draft.id) ? this.put(draft) : draft;
    }
    const twin = this.list().find((other) => isSameSource(other.work.source, work.source));
    return twin ? { ...twin, work } : this.put({ id: newId(), savedAt, work }, this.nameOf(previous.id));
  }

  /** Makes `work` the latest, in the place of a nameless draft of the same source if there is one. */
  add(work: Work): Draft {
    const twin = this.list().find(
      ({ id, work: { source } }) => !this.nameOf(id) && isSameSource(source, work.source),
    );
    return twin ? this.put({ id: twin.id, savedAt: Date.now(), work }) : this.save(work);
  }

  /** Stores a draft as it is, as when its deletion is undone. */
  put(draft: Draft, name?: string): Draft {
    this.write(WORK + draft.id, entryOf(draft));
    if (name) this.rename(draft.id, name);
    return draft;
  }

  isOverwritten({ id, savedAt }: Draft): boolean {
    return parseInt(this.read(WORK + id) ?? `${savedAt}`) !== savedAt;
  }

  isStored(id: string): boolean {
    return !this.unstored.has(WORK + id);
  }

  remove(id: string): void {
    for (const prefix of [WORK, NAME]) this.write(prefix + id, "");
  }

  nameOf(id: string): string | undefined {
    return this.read(NAME + id);
  }

  /** An empty name takes the draft's name away. */
  rename(id: string, name: string): void {
    this.write(NAME + id, name);
  }

  /** Keeps this tab's own copy of what it shows, for a tab that sleeps while another changes the draft. */
  hold(draft: Draft): void {
    attempt(() => {
      this.ownStorage().removeItem(HELD);
      this.ownStorage().setItem(HELD, `${draft.id} ${entryOf(draft)}`);
    });
  }

  held(id: string): Draft | undefined {
    const held = attempt(() => this.ownStorage().getItem(HELD));
    return held?.startsWith(`${id} `) ? parse(id, held.slice(id.length + 1)) : undefined;
  }

  private read(key: string): string | undefined {
    return this.unstored.get(key) ?? attempt(() => this.storage().getItem(key)) ?? undefined;
  }

  /** An empty value removes the key. */
  private write(key: string, value: string): void {
    this.unstored.delete(key);
    try {
      if (value) this.storage().setItem(key, value);
      else this.storage().removeItem(key);
    } catch {
      if (value) this.unstored.set(key, value);
    }
  }
}

function newId(): string {
  return Math.random().toString(36).slice(2, 12);
}

function entryOf({ savedAt, work }: Draft): string {
  return `${savedAt} ${writeWork(work)}`;
}

function parse(id: string, entry: string | undefined): Draft | undefined {
  if (!entry) return undefined;
  const json = entry.slice(entry.indexOf(" "));
  return attempt(() => ({ id, savedAt: parseInt(entry), work: readWork(json, "Saved work") }));
}

function attempt<Value>(work: () => Value): Value | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
