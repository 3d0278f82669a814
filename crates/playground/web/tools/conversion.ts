// Shows the stages of a conversion: the columns of sealc's report, with the editor in place of the first.

import type { Selection } from "../../../report/script/selection";
import { Stages } from "../../../report/script/stages";
import { element, find, findAll } from "../dom";
import type { Editor } from "../editor/editor";

/** The least width of a column in the playground is that of the report's, times this. */
const ROOMINESS = 1.15;

export class Conversion {
  private stages: Stages | undefined;
  /** The program as UTF-8, in which the report measures spans, while the editor shows that very text. */
  private source: Uint8Array | undefined;

  constructor(
    private readonly container: HTMLElement,
    private readonly editor: Editor,
  ) {}

  /** Whether the stages of some conversion are shown, even if the program has changed since. */
  get isShown(): boolean {
    return this.stages?.container.isConnected ?? false;
  }

  /**
   * Shows the report `page` in place of all else. Returns `false`, and changes nothing, if no pass
   * was run since the program is rejected.
   */
  show(page: string): boolean {
    // sealc escapes all text in a report, and no script runs that is added by `innerHTML`.
    const report = document.createElement("div");
    report.innerHTML = page;
    const [columns, outcome] = [find(report, ".stages"), find(report, ".outcome")];
    const [input, ...passes] = findAll(columns, ".stage");
    if (!input || (passes.length === 0 && input.dataset["tone"] !== "good")) return false;
    input.hidden = passes.length > 0;
    if (outcome.dataset["tone"] === "good")
      outcome.append(element("small", {}, "Point at a term to trace it."));
    for (const link of findAll(outcome, "a")) link.removeAttribute("href");

    const [before, room] = [
      this.isShown ? this.stages?.columns : undefined,
      this.container.clientWidth,
    ];
    const scrolls = before?.map(({ code }) => code?.scrollTop ?? 0);
    const stages = (this.stages = new Stages(columns, {
      onSelect: (selection) => this.source && this.editor.trace(this.sourceOf(selection)),
      onAlign: (selection) => this.reveal(selection),
      speak: (text) => (find(document, "#speech").textContent = text),
    }));
    // While the route stays the same, so do the folds and the scroll positions.
    const isSameRoute =
      before?.map(({ name }) => name).join() === stages.columns.map(({ name }) => name).join();
    if (isSameRoute)
      stages.columns.forEach(
        (column, stage) => (column.isFolded = before[stage]?.isFolded ?? false),
      );
    else stages.fit(room / ROOMINESS);
    for (const column of stages.columns)
      if (!column.isFolded && !column.element.hidden) column.draw();
    this.container.replaceChildren(outcome, columns);
    stages.columns.forEach(({ code }, stage) => {
      if (isSameRoute && code && scrolls?.[stage]) code.scrollTop = scrolls[stage];
    });
    if (outcome.dataset["tone"] === "bad") stages.revealFailure();
    return true;
  }

  /** Links the stages to the editor, which shows the `text` that they were made from. Without a `text`, it unlinks them. */
  link(text: string | undefined): void {
    if (this.source) this.stages?.selection.set(undefined);
    this.source = text === undefined ? undefined : new TextEncoder().encode(text);
  }

  /** Traces the term at `offset` of the editor, where the pointer is, unless a term is held. */
  point(offset: number | undefined): void {
    if (this.source)
      this.stages?.selection.point(offset === undefined ? undefined : this.termAt(offset));
  }

  /** Traces the term at `offset` of the editor, where the cursor is. */
  follow(offset: number): void {
    if (!this.source) return;
    this.stages?.selection.set(this.termAt(offset) ?? this.termAt(offset - 1));
    this.stages?.selection.align();
  }

  /** Lets go of a term that is held. */
  release(): void {
    this.stages?.selection.set(undefined);
  }

  private termAt(offset: number) {
    const start = new TextEncoder().encode(
      this.editor.text.sliceString(0, Math.max(offset, 0)),
    ).length;
    return this.stages?.termOfInput({ start, end: start + 1 });
  }

  /** Returns the range of the editor that the selected term comes from, unless that lies in an import. */
  private sourceOf({ counterparts: [term] }: Selection) {
    const { source } = this;
    if (!term || !source || term.end > source.length) return undefined;
    const offset = (bytes: number) => new TextDecoder().decode(source.subarray(0, bytes)).length;
    return { from: offset(term.start), to: offset(term.end) };
  }

  private reveal(selection: Selection): void {
    const range = selection.term?.stage === 0 ? undefined : this.sourceOf(selection);
    if (range) this.editor.reveal(range.from);
  }
}
