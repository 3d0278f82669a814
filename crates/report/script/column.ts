// The column of one stage: how its terms are highlighted, described and scrolled to.

import { find, findAll } from "./dom";
import { type Description, type Table, type Term, best, narrowestAround, readTerms } from "./term";

/** The room that scrolling leaves above and below a term, in pixels. */
const MARGIN = 28;

/** How the highlighted terms of a column relate to the selected one, and how the footer says so. */
const REMARKS = {
  same: "",
  parts: " from a part of it; the whole is gone",
  around: " around it; it has no term of its own",
  cut: "none in this excerpt",
  none: "none in this stage",
};

type Relation = keyof typeof REMARKS;

/** The CSS classes that a selection gives. */
const HIGHLIGHTS = [
  "lit", // This marks all the text of a counterpart.
  "core", // This marks a counterpart's own tokens, and not those of its subterms.
  "near", // This marks the enclosing term, where there is no counterpart.
  "chosen", // This marks the selected term itself.
  "kin", // This marks each occurrence of the selected variable.
  "traced", // This marks a column that holds a counterpart.
] as const;

type Highlight = (typeof HIGHLIGHTS)[number];

/** What a term of one column became in another, or came from. */
interface Counterparts {
  relation: Relation;
  terms: Term[];
  /** The one of `terms` that the footer describes. */
  main?: Term | undefined;
}

/** The parts of a column that tracing needs. */
interface Contents {
  terms: Term[];
  /** The elements of the program's text. Each has one colour and one innermost term. */
  pieces: HTMLElement[];
  /** The innermost term of each piece. */
  owners: (Term | undefined)[];
  /** The HTML that the descriptions of terms refer to. */
  snippets: Element[];
}

export class Column {
  /** The name of the pass, or `input`. */
  readonly name: string;
  /** The program, unless the stage has none. */
  readonly code: HTMLElement | null;
  readonly inspector: HTMLElement;
  private contents: Contents | undefined;
  private highlighted: Element[] = [];

  constructor(
    readonly element: HTMLElement,
    readonly stage: number,
  ) {
    this.name = find(element, ".title").textContent;
    this.code = element.querySelector(".code");
    this.inspector = find(element, ".inspector");
    if (!element.querySelector("script")) this.inspector.remove();
  }

  /** Builds the elements of the program, unless that has been done. `code.rs` leaves them as text. */
  draw(): void {
    const lines = this.code?.querySelector(":scope > noscript");
    if (lines) lines.outerHTML = lines.textContent;
  }

  get isDrawn(): boolean {
    return this.code?.firstElementChild?.localName !== "noscript";
  }

  get terms(): Term[] {
    return this.read().terms;
  }

  private get pieces(): HTMLElement[] {
    return this.read().pieces;
  }

  /** Returns the contents. They are read on first use, since typing in the playground needs none of them. */
  private read(): Contents {
    if (this.contents) return this.contents;
    this.draw();
    const pieces = findAll(this.element, ".line > span");
    const table = JSON.parse(
      this.element.querySelector("script")?.textContent ?? '{"terms":[]}',
    ) as Table;
    const snippets = [...(this.element.querySelector("template")?.content.children ?? [])];
    return (this.contents = { pieces, snippets, ...readTerms(table, this.stage, pieces.length) });
  }

  /** Returns the innermost term of the piece that an event happened on. */
  termAt(target: EventTarget | null): Term | undefined {
    return this.read().owners[this.pieces.indexOf(target as HTMLElement)];
  }

  /** Returns the line on which `term` starts. */
  lineOf(term: Term): HTMLElement | undefined {
    return this.pieces[term.first]?.parentElement ?? undefined;
  }

  /** Returns the name of the file that `term` comes from, if that is an import. */
  fileOf({ place: [, , file] }: Term): string | undefined {
    return file === undefined ? undefined : this.read().snippets[file]?.textContent;
  }

  /** Whether `term` is in a definition that a pass added. */
  private isInHelper(term: Term): boolean {
    return this.lineOf(term)?.classList.contains("helper") ?? false;
  }

  /** Returns the name that `term` is or declares, if it is a variable. */
  private nameOf(term: Term): string | undefined {
    return term.variable === null ? undefined : this.pieces[term.first]?.textContent;
  }

  /**
   * Returns the terms here with the same span as `wanted`, a term of the column `home`. If there are
   * none, a pass has reduced it, and they are what is left of its subterms, or else the term around it.
   */
  private counterparts(wanted: Term, home: Column): Counterparts {
    const name = home.nameOf(wanted);
    const hasSpan = wanted.start < wanted.end;
    // The instances of a generic definition have one span, and are told apart by their numbers.
    const terms = this.terms.filter(
      ({ instance }) =>
        instance === undefined || wanted.instance === undefined || instance === wanted.instance,
    );
    const same = terms.filter(
      (term) =>
        term.start === wanted.start &&
        term.end === wanted.end &&
        (hasSpan || this.nameOf(term) === name),
    );
    if (same.length > 0) {
      // Each test outweighs all those after it.
      const likeness = (term: Term) =>
        8 * Number(term === wanted) +
        4 * Number(name !== undefined && this.nameOf(term) === name) +
        2 * Number(term.isBinder === wanted.isBinder) +
        Number(this.isInHelper(term) === home.isInHelper(wanted));
      return { relation: "same", terms: same, main: best(same, likeness) };
    }
    if (this.element.querySelector(":scope > .excerpt")) return { relation: "cut", terms: [] };
    const parts = terms.filter(
      (term) => term.start < term.end && wanted.start <= term.start && term.end <= wanted.end,
    );
    if (parts.length > 0) return { relation: "parts", terms: parts, main: parts[0] };
    const main = hasSpan ? narrowestAround(terms, wanted) : undefined;
    return main ? { relation: "around", terms: [main], main } : { relation: "none", terms: [] };
  }

  /** Gives `element` a highlight, until the column is cleared. */
  highlight(element: Element | undefined, highlight: Highlight): void {
    if (!element) return;
    element.classList.add(highlight);
    this.highlighted.push(element);
  }

  /** Highlights each piece that any of `terms` covers. They must be in the order of the text. */
  private cover(terms: Term[], highlight: Highlight): void {
    let piece = 0;
    for (const term of terms) {
      for (piece = Math.max(piece, term.first); piece < term.last; piece++)
        this.highlight(this.pieces[piece], highlight);
    }
  }

  /** Removes every highlight, and empties the footer. */
  clear(): void {
    for (const element of this.highlighted) element.classList.remove(...HIGHLIGHTS);
    this.highlighted = [];
    for (const value of findAll(this.inspector, "dd")) value.replaceChildren();
  }

  /** Highlights and describes the counterparts of `wanted`, a term of `home`, and returns the main one. */
  trace(wanted: Term, home: Column): Term | undefined {
    const { relation, terms, main } = this.counterparts(wanted, home);
    this.cover(terms, relation === "around" ? "near" : "lit");
    if (!main) {
      this.describe(relation, undefined);
      return undefined;
    }
    this.highlight(this.element, "traced");
    if (relation === "same") {
      const own = new Set(terms.filter((term) => this.isInHelper(term) === this.isInHelper(main)));
      this.read().owners.forEach((owner, piece) => {
        if (owner && own.has(owner)) this.highlight(this.pieces[piece], "core");
      });
    }
    if (main === wanted) {
      this.cover([main], "chosen");
      this.cover(
        this.terms.filter((term) => term.variable !== null && term.variable === main.variable),
        "kin",
      );
    }
    // The input has a generic definition once, and describes it only in its first few instances.
    const description =
      main.copies && main.instance === undefined && wanted.instance !== undefined
        ? main.copies[wanted.instance]
        : main;
    this.describe(description ? relation : "cut", description);
    return main;
  }

  private describe(relation: Relation, description: Description | undefined): void {
    for (const field of ["kind", "type", "observer"] as const) {
      const snippet = description && this.read().snippets[description[field]];
      if (snippet) find(this.inspector, `.${field}`).append(snippet.cloneNode(true));
    }
    const remark = document.createElement("small");
    remark.textContent = REMARKS[relation];
    find(this.inspector, ".kind").append(remark);
  }

  /** Returns how far below the top of the visible code `term` starts, in pixels. */
  distanceFromTop(term: Term): number {
    return top(this.pieces[term.first]) - top(this.code);
  }

  /** Unless the code from `first` to `last` is in view, scrolls it to `distance` pixels below the top, or as near as it fits. */
  reveal(first: Element | undefined, last: Element | undefined, distance?: number): void {
    if (!this.code || !first || !last) return;
    const [offset, room] = [top(first) - top(this.code), this.code.clientHeight];
    const height = Math.min(last.getBoundingClientRect().bottom - top(first), room / 2);
    if (offset < 0 || offset + height > room) {
      this.code.scrollTop +=
        offset - Math.max(MARGIN, Math.min(distance ?? room / 3, room - height - MARGIN));
    }
  }

  /** Unless `term` is in view, scrolls it to `distance` pixels below the top, or as near as it fits. */
  revealTerm(term: Term, distance?: number): void {
    this.reveal(this.pieces[term.first], this.pieces[term.last - 1], distance);
  }

  get isFolded(): boolean {
    return this.element.classList.contains("folded");
  }

  set isFolded(isFolded: boolean) {
    const button = find(this.element, ".fold");
    if (isFolded && this.element.contains(document.activeElement)) button.focus();
    this.element.classList.toggle("folded", isFolded);
    button.setAttribute("aria-expanded", String(!isFolded));
  }
}

function top(element: Element | null | undefined): number {
  return element?.getBoundingClientRect().top ?? 0;
}
