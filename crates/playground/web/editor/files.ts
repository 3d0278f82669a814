// The tabs of the files, and the dialog that adds, renames, downloads or deletes one.

import { checkTab, element, find, findAll, tab } from "../dom";
import { download } from "../frame/download";
import {
  type File,
  MAX_FILES,
  type Workspace,
  isCalculusFile,
  objectionTo,
  showing,
  stemOf,
} from "../keep/workspace";
import type { Findings } from "../sealc/language";
import { isError } from "./editor";

export interface FilesListener {
  /** Returns the present workspace. */
  workspace(): Workspace;
  onChange(workspace: Workspace): void;
  /** `file` has been taken out of the workspace. */
  onDelete(file: File): void;
}

export class FileTabs {
  private readonly tabs = find(document, "#files");
  private readonly dialog = find(document, "#file-dialog") as HTMLDialogElement;
  private readonly input = find(this.dialog, "input") as HTMLInputElement;
  /** The names that the tabs were drawn for. */
  private names = "";

  constructor(private readonly listener: FilesListener) {
    find(document, "#new-file").onclick = () => this.ask(undefined);
    find(document, "#rename-file").onclick = () => {
      const { files, shown } = listener.workspace();
      this.ask(files.find(({ name }) => name === shown));
    };
    find(this.dialog, ".cancel").onclick = () => this.dialog.close();
  }

  show({ files, shown }: Workspace): void {
    const names = files.map(({ name }) => name);
    if (names.join("/") !== this.names) {
      this.names = names.join("/");
      const choose = (name: string) => () =>
        this.listener.onChange(showing(this.listener.workspace(), name));
      this.tabs.replaceChildren(
        ...names.map((name) =>
          tab("file", name, choose(name), name, element("span", { className: "badge" })),
        ),
      );
    }
    checkTab(this.tabs, shown);
    find(document, "#new-file").hidden = files.length >= MAX_FILES;
  }

  /** Gives each tab a tick, or the number of its file's errors. */
  showVerdicts(findings: Map<string, Findings>): void {
    for (const label of findAll(this.tabs, ".tab")) {
      const errors = findings
        .get(label.querySelector("input")?.value ?? "")
        ?.diagnostics.filter(isError).length;
      const badge = find(label, ".badge");
      badge.dataset["tone"] = errors === undefined ? "unchecked" : errors > 0 ? "bad" : "good";
      badge.textContent = errors === undefined ? "" : errors > 0 ? String(errors) : "✓";
      badge.title = errors === undefined ? "" : errors > 0 ? "Errors" : "Accepted";
    }
  }

  /** Asks for the name of a new file, or for another name for `file`. */
  private ask(file: File | undefined): void {
    const others = this.listener.workspace().files.filter((other) => other !== file);
    const deletion = find(this.dialog, ".delete");
    find(this.dialog, "h2").textContent = file ? "This file" : "A new file";
    deletion.hidden = !file || others.length === 0;
    deletion.onclick = () => file && this.delete(file);
    const saving = find(this.dialog, ".download");
    saving.hidden = !file;
    saving.onclick = () => file && download(file);
    this.input.value = file?.name ?? "";
    this.input.setCustomValidity("");
    this.input.oninput = () =>
      this.input.setCustomValidity(objectionTo(this.input.value.trim(), others) ?? "");
    find(this.dialog, "form").onsubmit = () => this.name(file, this.input.value.trim());
    this.dialog.showModal();
  }

  /** Gives `file` the `name`, or adds a file of that name. */
  private name(file: File | undefined, name: string): void {
    const workspace = this.listener.workspace();
    const template = isCalculusFile(name)
      ? `calculus ${stemOf(name)}\nformat 1\nextends dcc\n`
      : "";
    const files = file
      ? workspace.files.map((other) => (other === file ? { name, text: file.text } : other))
      : [...workspace.files, { name, text: template }];
    this.listener.onChange(showing({ ...workspace, files }, name));
  }

  private delete(file: File): void {
    const workspace = this.listener.workspace();
    const files = workspace.files.filter((other) => other !== file);
    const next = files.find(({ name }) => !isCalculusFile(name)) ?? files[0];
    this.dialog.close();
    if (!next) return;
    this.listener.onChange(showing({ ...workspace, files }, next.name));
    this.listener.onDelete(file);
  }
}
