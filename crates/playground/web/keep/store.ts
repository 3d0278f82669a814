// Keeps workspaces in the browser, so that neither a reload nor a link nor another tab destroys one.
//
// Each tab keeps its current workspace in `sessionStorage`. From its first edit on, a workspace also
// has an entry of its own in `localStorage`, which all tabs share.

import { type Workspace, asWorkspace } from "./workspace";

const SESSION_KEY = "sealc:1:tab";
const ENTRY_PREFIX = "sealc:1:work:";

/** A workspace as it is stored. */
export interface Entry {
  /** Its key in `localStorage`, unless it has no entry there, as an example has none until it is edited. */
  key: string | undefined;
  /** When it was last edited, by `Date.now()`. */
  time: number;
  workspace: Workspace;
}

type Area = "localStorage" | "sessionStorage";

// A browser may deny storage or run out of it, so every access can throw.
function attempt<T>(access: () => T): T | undefined {
  try {
    return access();
  } catch {
    return undefined;
  }
}

function read(area: Area, key: string): Entry | undefined {
  return attempt(() => {
    const entry = JSON.parse(window[area].getItem(key) ?? "") as Entry;
    const workspace = asWorkspace(entry.workspace);
    return workspace && { ...entry, workspace };
  });
}

function write(area: Area, key: string, entry: Entry): boolean {
  return attempt(() => (window[area].setItem(key, JSON.stringify(entry)), true)) ?? false;
}

function newKey(): string {
  return `${ENTRY_PREFIX}${Date.now()}-${Math.random().toString(36).slice(2)}`;
}

function hasSameFiles(a: Workspace, b: Workspace): boolean {
  return JSON.stringify(a.files) === JSON.stringify(b.files);
}

export class Store {
  /** The entries that the browser refused to store, by their keys. They last only as long as the page. */
  private readonly unsaved = new Map<string, Entry>();
  /** The workspace that is open. */
  current: Entry;

  /** Resumes this tab's workspace, or else the one that was edited last, or else starts with `first`. */
  constructor(first: Workspace) {
    this.current = read("sessionStorage", SESSION_KEY) ??
      this.entries()[0] ?? { key: undefined, time: 0, workspace: first };
    this.forkIfOverwritten();
    addEventListener("storage", () => this.forkIfOverwritten());
  }

  get workspace(): Workspace {
    return this.current.workspace;
  }

  /** The key of the current workspace in `localStorage`, if it has an entry there. */
  get key(): string | undefined {
    return this.current.key;
  }

  /** Whether closing the page would lose an edit. */
  hasUnsaved(): boolean {
    return this.unsaved.size > 0;
  }

  /** Returns every workspace that has been edited, the latest first. */
  entries(): Entry[] {
    const keys = (attempt(() => Object.keys(localStorage)) ?? []).filter((key) =>
      key.startsWith(ENTRY_PREFIX),
    );
    const stored = keys
      .filter((key) => !this.unsaved.has(key))
      .flatMap((key) => read("localStorage", key) ?? []);
    return [...stored, ...this.unsaved.values()].sort((a, b) => b.time - a.time);
  }

  /** Makes `entry` the current one. The one before it stays among the entries if it was edited. */
  open(entry: Entry): void {
    this.forkIfOverwritten();
    this.setCurrent(entry);
  }

  /** Replaces the current workspace by its next state. */
  update(workspace: Workspace): void {
    this.forkIfOverwritten();
    const { key, time } = this.current;
    const isEdit = workspace.files !== this.workspace.files;
    this.setCurrent(
      isEdit ? { key: key ?? newKey(), time: Date.now(), workspace } : { key, time, workspace },
    );
    this.save(this.current);
  }

  /**
   * If another tab has stored other files in the current entry, saves those of this tab as a new
   * entry. If another tab has deleted the entry, it stays deleted until the next edit here.
   */
  private forkIfOverwritten(): void {
    const { key, workspace } = this.current;
    if (key === undefined || this.unsaved.has(key)) return;
    const stored = read("localStorage", key);
    if (stored && hasSameFiles(stored.workspace, workspace)) return;
    this.setCurrent({ ...this.current, key: stored && newKey() });
    this.save(this.current);
  }

  private setCurrent(entry: Entry): void {
    this.current = entry;
    // If the entry cannot be stored, a reload must not resume an older one in its place.
    if (!write("sessionStorage", SESSION_KEY, entry))
      attempt(() => sessionStorage.removeItem(SESSION_KEY));
  }

  /** Adds `entry` to the entries, or replaces the one with its key. */
  save(entry: Entry): void {
    if (entry.key === undefined) return;
    if (write("localStorage", entry.key, entry)) this.unsaved.delete(entry.key);
    else this.unsaved.set(entry.key, entry);
  }

  delete({ key }: Entry): void {
    if (key === undefined) return;
    this.unsaved.delete(key);
    attempt(() => localStorage.removeItem(key));
  }
}
