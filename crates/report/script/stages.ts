// The columns of a conversion, side by side, with what the pointer and the keyboard do to them.
// The report and the playground both show a conversion through this class.

import { Column } from "./column";
import { find, findAll } from "./dom";
import { type Listener, Selection } from "./selection";
import { type Span, type Term, narrowestAround } from "./term";

/** The least width of an open column and the width of a folded one, each with its gap, in pixels. */
const WIDTH = { open: 346, folded: 49 };

/** On a screen this narrow, `stage.css` stacks the columns. */
const STACKED = "(max-width: 720px)";

export class Stages {
  readonly columns: Column[];
  readonly selection: Selection;

  /** Brings to life the columns that `column.rs` has written in `container`. The caller draws those that it shows. */
  constructor(
    readonly container: HTMLElement,
    private readonly listener: Listener,
  ) {
    this.columns = findAll(container, ".stage").map((element, stage) => new Column(element, stage));
    this.selection = new Selection(container, this.columns, listener);
    for (const column of this.columns) this.listen(column);
    for (const button of findAll(container, ".place")) {
      const span = { start: Number(button.dataset["start"]), end: Number(button.dataset["end"]) };
      button.addEventListener("click", () => this.showPlace(span));
    }
  }

  /** Returns the innermost term of the input that holds `span`. */
  termOfInput(span: Span): Term | undefined {
    return narrowestAround(this.columns[0]?.terms ?? [], span);
  }

  /**
   * Folds columns until the rest fit in `room` pixels. Those in the middle go first, and then the
   * result. The input and `wanted` stay open.
   */
  fit(room: number, wanted = this.columns.at(-1)): void {
    if (matchMedia(STACKED).matches) return;
    const shown = this.columns.filter((column) => !column.element.hidden);
    const width = () =>
      shown.reduce((sum, column) => sum + (column.isFolded ? WIDTH.folded : WIDTH.open), 0);
    for (const column of this.columns.slice(1)) {
      if (column !== wanted && width() > room) column.isFolded = true;
    }
  }

  /** Opens `column`, makes room for it, and scrolls it into view. */
  unfold(column: Column): void {
    if (column.isFolded) {
      column.isFolded = false;
      column.draw();
      this.selection.renew();
      this.fit(this.container.clientWidth, column);
    }
    column.element.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  toggleFold(column: Column): void {
    if (column.isFolded) this.unfold(column);
    else column.isFolded = true;
    this.selection.align();
  }

  /** Scrolls each column to its first error, and the columns to the stage that failed. */
  revealFailure(): void {
    for (const column of this.columns) {
      const wrong = column.code?.querySelector(".wrong") ?? undefined;
      column.reveal(wrong, wrong);
    }
    const failed = this.columns.find((column) => column.element.querySelector(".error"));
    if (failed) this.unfold(failed);
  }

  private listen(column: Column): void {
    const { selection } = this;
    find(column.element, ".fold").addEventListener("click", () => this.toggleFold(column));
    column.code?.addEventListener("mousemove", (event) =>
      selection.point(column.termAt(event.target)),
    );
    column.code?.addEventListener("mouseleave", () => selection.point(undefined));
    column.code?.addEventListener("keydown", (event) => this.moveByKey(column, event));
    column.code?.addEventListener("click", (event) => {
      const term = column.termAt(event.target);
      if (!term || (selection.isHeld && term === selection.term)) selection.set(term);
      else this.hold(term);
    });
  }

  /** Holds `term`, and tells a screen reader what the footer says of it. */
  private hold(term: Term | undefined): void {
    this.selection.hold(term);
    const { column } = this.selection;
    if (column) this.listener.speak(`${column.name}: ${column.inspector.innerText}`);
  }

  /** Shows the place in the input that a message is about. */
  private showPlace(span: Span): void {
    const [input] = this.columns;
    if (!input) return;
    this.unfold(input);
    this.selection.set(undefined);
    this.hold(this.termOfInput(span));
    const line = findAll(input.element, ".line").findLast(
      (it) => Number(it.dataset["start"]) <= span.start,
    );
    input.highlight(line, "near");
    input.reveal(line, line);
  }

  private moveByKey(column: Column, event: KeyboardEvent): void {
    if (!event.key.startsWith("Arrow") || hasModifier(event) || column.terms.length === 0) return;
    event.preventDefault();
    const { term, counterparts } = this.selection;
    // The first key in a column lands on the selection's counterpart, or on the first term in view.
    const target =
      term?.stage === column.stage
        ? this.neighbour(column, term, event)
        : (counterparts[column.stage] ??
          column.terms.find((it) => column.distanceFromTop(it) >= 0));
    const home = target && this.columns[target.stage];
    if (!home) return;
    this.unfold(home);
    home.code?.focus({ preventScroll: true });
    this.hold(target);
  }

  /** Returns the term that an arrow key leads to from `term`, which lies in `column`. */
  private neighbour(
    column: Column,
    term: Term,
    { key, shiftKey }: KeyboardEvent,
  ): Term | undefined {
    const step = key === "ArrowLeft" || key === "ArrowUp" ? -1 : 1;
    if (key === "ArrowLeft" || key === "ArrowRight") {
      return shiftKey ? this.inAnotherColumn(term, step) : column.terms[term.index + step];
    }
    if (!shiftKey) return onAnotherLine(column, term, step);
    return step < 0 ? term.parent : column.terms.find((part) => part.parent === term);
  }

  /** Returns the selection's counterpart in the nearest open column to the left or right of `term`. */
  private inAnotherColumn({ stage }: Term, step: -1 | 1): Term | undefined {
    const { counterparts } = this.selection;
    const others =
      step > 0 ? counterparts.slice(stage + 1) : counterparts.slice(0, stage).reverse();
    const isOpen = (column: Column | undefined) =>
      column && !column.isFolded && !column.element.hidden;
    return others.find((other) => other && isOpen(this.columns[other.stage]));
  }
}

/** Returns the first term of the nearest line that starts one, above or below `term`. */
function onAnotherLine(column: Column, term: Term, step: -1 | 1): Term | undefined {
  const line = (index: number) => column.terms[index] && column.lineOf(column.terms[index]);
  let index = term.index;
  while (line(index) === line(term.index)) index += step;
  while (line(index) && line(index - 1) === line(index)) index--;
  return column.terms[index];
}

/** Whether a key was pressed with Ctrl, Alt or the command key, and so belongs to the browser. */
export function hasModifier(event: KeyboardEvent): boolean {
  return event.ctrlKey || event.metaKey || event.altKey;
}
