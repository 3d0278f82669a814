// Keeps workspaces in the browser, so that neither a reload nor a link nor another tab destroys one.
//
// Each tab keeps its current workspace in `sessionStorage`. From its first edit on, a workspace also
// has an entry of its own in `localStorage`, which all tabs share.

import { type Workspace, asWorkspace } from "./workspace";

const TAB = "sealc:1:tab";
const ENTRY = "sealc:1:work:";

/** A workspace as it is stored. */
export interface Entry {
  /** Its key in `localStorage`, unless it has never been edited. */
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
    this.current = read("sessionStorage", TAB) ??
      this.entries()[0] ?? { key: undefined, time: 0, workspace: first };
  }

  get workspace(): Workspace {
    return this.current.workspace;
  }

  /** The key of the current workspace, unless it has never been edited. */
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
      key.startsWith(ENTRY),
    );
    const stored = keys
      .filter((key) => !this.unsaved.has(key))
      .flatMap((key) => read("localStorage", key) ?? []);
    return [...stored, ...this.unsaved.values()].sort((a, b) => b.time - a.time);
  }

  /** Makes `entry` the current one. The one before it stays among the entries if it was edited. */
  open(entry: Entry): void {
    this.current = entry;
    // An older copy must not be resumed in place of this one.
    if (!write("sessionStorage", TAB, entry)) attempt(() => sessionStorage.removeItem(TAB));
  }

  /** Replaces the current workspace by its next state. */
  update(workspace: Workspace): void {
    const { key, workspace: before } = this.current;
    const isEdit = workspace.files !== before.files;
    const stored =
      key === undefined ? undefined : (this.unsaved.get(key) ?? read("localStorage", key));
    // If another tab has edited or deleted the entry, this tab's next edit starts one of its own.
    const isOwn = stored !== undefined && hasSameFiles(stored.workspace, before);
    const nextKey = isOwn
      ? key
      : isEdit
        ? `${ENTRY}${Date.now()}-${Math.random().toString(36).slice(2)}`
        : undefined;
    this.open({ key: nextKey, time: isEdit ? Date.now() : this.current.time, workspace });
    this.save(this.current);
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
