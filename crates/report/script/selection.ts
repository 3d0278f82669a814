// The selected term, which follows the pointer until a click or a key holds it.

import type { Column } from "./column";
import type { Term } from "./term";

/** How long the pointer rests on a term before the other columns scroll to it, or off one before it fades, in ms. */
const REST = 250;

/** What the page around the columns does when the selection changes. */
export interface Listener {
  /** Another term is selected, or none is. */
  onSelect(selection: Selection): void;
  /** The counterparts of the selected term have been scrolled into view. */
  onAlign?(selection: Selection): void;
  /** There is `text` for a screen reader to say. */
  speak(text: string): void;
}

export class Selection {
  term: Term | undefined;
  isHeld = false;
  /** The main counterpart of the term in each column. */
  counterparts: (Term | undefined)[] = [];
  private timer = 0;

  constructor(
    private readonly container: HTMLElement,
    private readonly columns: Column[],
    private readonly listener: Listener,
  ) {}

  /** The column of the selected term. */
  get column(): Column | undefined {
    return this.term && this.columns[this.term.stage];
  }

  /** Selects `term`, and leaves the pointer free to select another. */
  set(term: Term | undefined): void {
    this.select(term, false);
  }

  /** Holds `term`, and brings it and its counterparts into view. */
  hold(term: Term | undefined): void {
    if (!term) return;
    this.select(term, true);
    this.column?.revealTerm(term, this.column.distanceFromTop(term));
    this.align();
  }

  /** Traces the selected term again, since a column has been drawn. */
  renew(): void {
    this.select(this.term, this.isHeld);
  }

  /** Follows the pointer to `term`, unless a term is held. */
  point(term: Term | undefined): void {
    clearTimeout(this.timer);
    if (this.isHeld) return;
    if (term && term !== this.term) this.set(term);
    this.timer = window.setTimeout(() => {
      if (term) this.align();
      else if (!this.isHeld) this.set(undefined);
    }, REST);
  }

  /** Scrolls each counterpart that is out of view to the height of the selected term. */
  align(): void {
    if (!this.term) return;
    const distance = this.column?.element.hidden
      ? undefined
      : this.column?.distanceFromTop(this.term);
    for (const term of this.counterparts) {
      if (term && term !== this.term) this.columns[term.stage]?.revealTerm(term, distance);
    }
    this.listener.onAlign?.(this);
  }

  private select(term: Term | undefined, isHeld: boolean): void {
    clearTimeout(this.timer);
    [this.term, this.isHeld] = [term, isHeld];
    const home = this.column;
    for (const column of this.columns) column.clear();
    // Every term is traced to its source, even if the input's column is not shown.
    const isTraced = (column: Column) => column.stage === 0 || column.isDrawn;
    this.counterparts =
      term && home
        ? this.columns.map((it) => (isTraced(it) ? it.trace(term, home) : undefined))
        : [];
    this.container.classList.toggle("tracing", term !== undefined);
    this.container.classList.toggle("holding", isHeld);
    this.listener.onSelect(this);
  }
}
