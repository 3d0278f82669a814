// Holds the two halves of the page in step with the workspace.
//
// Every change, from a key to a new file, makes a new `Workspace` and goes through `change`. That
// stores it, has its files checked, and shows it.

import { find } from "./dom";
import { EditorPane } from "./editor/pane";
import { forgetLink } from "./frame/address";
import { dismissNotices, notify } from "./frame/notices";
import type { Entry, Store } from "./keep/store";
import {
  type File,
  MAX_FILES,
  type Workspace,
  freshName,
  objectionTo,
  showing,
} from "./keep/workspace";
import { type Findings, LanguageClient } from "./sealc/language";
import { Interruption, type Runner } from "./sealc/runner";
import { COMMAND, type Context, NAMES_IN_PROGRAM } from "./tools/catalogue";
import { Panel } from "./tools/panel";

/** The workers: one for the language server, one for the chosen tool, and one for downloads. */
export type Runners = Record<"server" | "tools" | "downloads", Runner>;

/** What the tools assume of a file that is no program. Their commands then say what is wrong with it. */
const UNREADABLE = { calculus: "dcc", targets: ["stlc"], definitions: [] };

export class Playground {
  readonly pane: EditorPane;
  readonly panel: Panel;
  private readonly client: LanguageClient;
  /** The findings about the present files, once they have come. */
  private findings: Map<string, Findings> | undefined;
  /** The latest overview of each file, which the tools use while a newer text is checked. */
  private readonly overviews = new Map<string, Context["overview"]>();

  constructor(
    private readonly store: Store,
    runners: Runners,
  ) {
    this.client = new LanguageClient(runners.server);
    this.pane = new EditorPane(this.client, {
      workspace: () => store.workspace,
      onChange: (workspace) => this.change(workspace),
      onDelete: (file) => notify(`${file.name} is deleted.`, { undo: () => this.add(file) }),
      onCursor: (offset) => this.panel.results.conversion.follow(offset),
      onPointer: (offset) => this.panel.results.conversion.point(offset),
    });
    this.panel = new Panel(runners, this.pane.editor, {
      onTool: (tool) => this.change({ ...store.workspace, tool }),
      onSetting: (key, value) =>
        this.change({
          ...store.workspace,
          settings: { ...store.workspace.settings, [key]: value },
        }),
      apply: (text) => {
        this.change(showing(store.workspace, store.workspace.program));
        this.pane.editor.replaceText(text);
      },
      open: (file, line) => this.add(file, line),
    });
  }

  /** Replaces the whole workspace by that of `entry`. The store keeps the old one. */
  open(entry: Entry): void {
    dismissNotices("all");
    this.store.open(entry);
    this.pane.editor.reset();
    this.overviews.clear();
    void this.check();
    this.show();
  }

  retitle(title: string): void {
    this.change({ ...this.store.workspace, title });
  }

  private change(next: Workspace): void {
    const before = this.store.workspace;
    dismissNotices("passing");
    const hadUnsaved = this.store.hasUnsaved();
    this.store.update(next.program === before.program ? next : withoutNamesInProgram(next));
    if (!hadUnsaved && this.store.hasUnsaved()) {
      notify(
        "This browser refuses to store your work, so closing the page would lose it. The File button downloads a file.",
        { isLasting: true },
      );
    }
    forgetLink();
    if (next.files !== before.files) void this.check();
    this.show();
  }

  /** Adds `file` under a name that is free, and shows it. If a command `line` is given, it is run. */
  private add({ name: wanted, text }: File, line?: string): void {
    const { workspace } = this.store;
    const name = freshName(wanted, workspace.files);
    const objection =
      workspace.files.length < MAX_FILES
        ? objectionTo(name, [])
        : `There are ${MAX_FILES} files already.`;
    if (objection !== undefined) {
      notify(`${name} cannot be added. ${objection}`);
      return;
    }
    const next = showing({ ...workspace, files: [...workspace.files, { name, text }] }, name);
    if (line === undefined) {
      this.change(next);
    } else {
      this.panel.runNext(COMMAND);
      this.change({ ...next, tool: COMMAND.name, settings: { ...next.settings, line } });
    }
  }

  private async check(): Promise<void> {
    const { files } = this.store.workspace;
    this.findings = undefined;
    try {
      this.findings = await this.client.check(files);
    } catch (error) {
      if (!(error instanceof Interruption)) throw error;
      if (error.kind === "outdated" || files !== this.store.workspace.files) return;
      notify(`${error.message} Your text is safe, and is checked again at its next change.`);
      // Nothing is known of any file, so no tab gets a verdict.
      this.findings = new Map();
    }
    for (const { name } of files) {
      this.overviews.set(
        name,
        this.findings.get(name)?.overview ?? this.overviews.get(name) ?? UNREADABLE,
      );
    }
    this.show();
  }

  private show(): void {
    const { workspace } = this.store;
    find(document, "#title").textContent = workspace.title;
    document.title = `${workspace.title} · sealc playground`;
    this.pane.show(workspace, this.findings);
    this.panel.show(workspace, this.overviews.get(workspace.program));
  }
}

/** Drops the settings that name parts of one program, since they mean nothing in another. */
function withoutNamesInProgram(workspace: Workspace): Workspace {
  const kept = Object.entries(workspace.settings).filter(
    ([key]) => !NAMES_IN_PROGRAM.includes(key),
  );
  return { ...workspace, settings: Object.fromEntries(kept) };
}
