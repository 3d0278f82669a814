// The list of errors and warnings under the editor, with their quick fixes.

import type { CodeAction, Diagnostic, Range, TextEdit } from "vscode-languageserver-types";

import { button, element, prose } from "../dom";
import type { Findings } from "../sealc/language";
import { isError, textOf } from "./editor";

/** How many problems are listed. The rest are counted. */
const MAX_LISTED = 50;

export interface ProblemsListener {
  onPlace(file: string, range: Range): void;
  onFix(edits: TextEdit[]): void;
}

/** A problem, with the element in which its fixes are offered. */
interface Row {
  file: string;
  diagnostic: Diagnostic;
  fixes: HTMLElement;
}

export class Problems {
  private rows: Row[] = [];

  constructor(
    private readonly list: HTMLElement,
    private readonly listener: ProblemsListener,
  ) {}

  /** Lists the problems of every file, starting with those of the file `shown`. */
  show(findings: Map<string, Findings>, shown: string): void {
    const files = [...findings].sort(([a], [b]) => Number(b === shown) - Number(a === shown));
    const all = files.flatMap(([file, { diagnostics }]) =>
      diagnostics.map((diagnostic) => ({ file, diagnostic })),
    );
    this.rows = all
      .slice(0, MAX_LISTED)
      .map((problem) => ({ ...problem, fixes: element("div", { className: "fixes" }) }));
    this.list.replaceChildren(...this.rows.map((row) => this.draw(row, shown)));
    if (all.length > MAX_LISTED)
      this.list.append(element("li", {}, `and ${all.length - MAX_LISTED} more`));
  }

  /** Offers each of `actions` at the first problem of `file` that it mends. */
  offer(file: string, actions: CodeAction[]): void {
    this.withdrawFixes();
    for (const { title, diagnostics: [mended] = [], edit } of actions) {
      const isMended = ({ range }: Diagnostic) =>
        JSON.stringify(range) === JSON.stringify(mended?.range);
      const row = this.rows.find((it) => it.file === file && isMended(it.diagnostic));
      const edits = Object.values(edit?.changes ?? {}).flat();
      row?.fixes.append(button(prose(title), () => this.listener.onFix(edits), "button fix"));
    }
  }

  /** Removes the fixes, whose positions are wrong once the text has changed. */
  withdrawFixes(): void {
    for (const { fixes } of this.rows) fixes.replaceChildren();
  }

  /** Applies a fix for a problem on `line`, counted from 0, or else the first fix of all. */
  fixAt(line: number): void {
    const fixable = this.rows.filter(({ fixes }) => fixes.hasChildNodes());
    const row = fixable.find(
      ({ diagnostic: { range } }) => range.start.line <= line && line <= range.end.line,
    );
    (row ?? fixable[0])?.fixes.querySelector("button")?.click();
  }

  private draw({ file, diagnostic, fixes }: Row, shown: string): HTMLElement {
    const { line, character } = diagnostic.range.start;
    const [message = "", ...help] = textOf(diagnostic).split("\nhelp: ");
    const place = `${file === shown ? "" : `${file}:`}${line + 1}:${character + 1}`;
    return element(
      "li",
      { className: isError(diagnostic) ? "error" : "warning" },
      element(
        "p",
        {},
        button(place, () => this.listener.onPlace(file, diagnostic.range), "place"),
        ...prose(message),
      ),
      ...help.map((advice) => element("p", { className: "advice" }, ...prose(advice))),
      fixes,
    );
  }
}
