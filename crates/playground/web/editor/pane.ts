// The left half of the page: the tabs of the files, the editor, the type at its cursor, and the problems.

import type { Range } from "vscode-languageserver-types";

import { find } from "../dom";
import { notify } from "../frame/notices";
import { type Workspace, isCalculusFile, showing } from "../keep/workspace";
import type { Findings, LanguageClient } from "../sealc/language";
import { describeAt } from "./assists";
import { Editor, type EditorListener, isError } from "./editor";
import { FileTabs, type FilesListener } from "./files";
import { positionAt } from "./positions";
import { Problems } from "./problems";

/** How long typing must pause before quick fixes are sought, in ms. A search can take longer than a check. */
const PAUSE = 350;

export type PaneListener = FilesListener & Omit<EditorListener, "onEdit">;

export class EditorPane {
  readonly editor: Editor;
  private readonly tabs: FileTabs;
  private readonly problems: Problems;
  private fixTimer = 0;
  /** The findings that the pane shows, and the file that it shows them for. */
  private drawn: { findings: Map<string, Findings> | undefined; shown: string } | undefined;

  constructor(
    private readonly client: LanguageClient,
    private readonly listener: PaneListener,
  ) {
    this.tabs = new FileTabs(listener);
    this.editor = new Editor(find(document, "#editor"), client, {
      onEdit: (text) => {
        const workspace = listener.workspace();
        const files = workspace.files.map((file) =>
          file.name === workspace.shown ? { ...file, text } : file,
        );
        listener.onChange({ ...workspace, files });
      },
      onCursor: (offset) => {
        listener.onCursor(offset);
        void this.describeCursor();
      },
      onPointer: (offset) => listener.onPointer(offset),
    });
    this.problems = new Problems(find(document, "#problems"), {
      onPlace: (file, range) => this.goTo(file, range),
      onFix: (edits) => this.editor.edit(edits),
    });
    find(document, "#format").onclick = () => void this.format();
  }

  /** Shows the files of `workspace`, with the `findings` about their present texts if those have come. */
  show(workspace: Workspace, findings: Map<string, Findings> | undefined): void {
    const { files, shown } = workspace;
    const file = files.find(({ name }) => name === shown);
    if (file) this.editor.show(file);
    this.tabs.show(workspace);
    find(document, "#at-cursor").hidden = isCalculusFile(shown);
    // A change to a tool or its controls leaves the problems and their fixes as they are.
    if (findings && findings === this.drawn?.findings && shown === this.drawn.shown) return;
    this.drawn = { findings, shown };
    clearTimeout(this.fixTimer);
    this.problems.withdrawFixes();
    if (!findings) return;
    const own = findings.get(shown) ?? { diagnostics: [], overview: null };
    this.editor.annotate(own);
    this.tabs.showVerdicts(findings);
    this.problems.show(findings, shown);
    void this.describeCursor();
    if (own.diagnostics.some(isError))
      this.fixTimer = window.setTimeout(() => void this.seekFixes(shown), PAUSE);
  }

  /** Applies a quick fix for the line of the cursor, or else the first one. */
  fix(): void {
    this.problems.fixAt(positionAt(this.editor.text, this.editor.cursor).line);
  }

  async format(): Promise<void> {
    const before = this.listener.workspace();
    const edits = await this.client.ask("formatting", before.shown);
    const { files, shown } = this.listener.workspace();
    if (files !== before.files || shown !== before.shown) return;
    if (edits) this.editor.edit(edits);
    else notify(`${shown} cannot be formatted until sealc can parse it.`);
  }

  private goTo(file: string, range: Range): void {
    const workspace = this.listener.workspace();
    if (workspace.files.some(({ name }) => name === file))
      this.listener.onChange(showing(workspace, file));
    this.editor.goTo(range);
  }

  private async seekFixes(file: string): Promise<void> {
    const { text } = this.editor;
    const range = { start: positionAt(text, 0), end: positionAt(text, text.length) };
    const actions = await this.client.ask("codeAction", file, {
      range,
      context: { diagnostics: [] },
    });
    if (actions && text === this.editor.text) this.problems.offer(file, actions);
  }

  private async describeCursor(): Promise<void> {
    const { text, cursor } = this.editor;
    const found = await describeAt(this.client, this.listener.workspace().shown, text, cursor);
    if (text === this.editor.text && cursor === this.editor.cursor)
      find(document, "#at-cursor").replaceChildren(...(found?.parts ?? []));
  }
}
