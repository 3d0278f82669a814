// The terms of one stage, as `inspector.rs` writes them in a table.

/** A stretch of the input, in bytes of UTF-8. The text of each import follows that of the input. */
export interface Span {
  start: number;
  end: number;
}

/** What the footer says of a term. Each field is the number of a snippet of HTML in its column. */
export interface Description {
  kind: number;
  type: number;
  observer: number;
}

/** A line, a column and, for an imported file, the number of the snippet that names it. */
type Place = [line: number, column: number, file?: number];

/** A term or a binder. Its span is the text of the input that it comes from. */
export interface Term extends Span, Description {
  /** The number of the stage that holds it. */
  stage: number;
  /** Its position among the terms of its stage, where an outer term comes before its subterms. */
  index: number;
  /** The first piece of text that it covers. */
  first: number;
  /** The piece after the last that it covers. */
  last: number;
  place: Place;
  isBinder: boolean;
  parent: Term | undefined;
  /** The number of the variable that it is or declares. */
  variable: number | null;
  /** The instance of a generic definition that it lies in. */
  instance: number | undefined;
  /** For a term of a generic definition in the input, its description in each instance. */
  copies: Partial<Record<number, Description>> | undefined;
}

type Row = [
  first: number,
  last: number,
  start: number,
  end: number,
  place: Place,
  kind: number,
  type: number,
  observer: number | null,
  variable: number | null,
  instance?: number | null,
  copies?: Term["copies"],
];

/** The terms of a stage, with the observer outside all of them. */
export interface Table {
  terms: Row[];
  observer: number;
}

/** Returns the terms of `table` that cover any text, and the innermost term of each piece. */
export function readTerms(table: Table, stage: number, pieces: number) {
  const terms: Term[] = [];
  const owners: (Term | undefined)[] = [];
  const enclosing: Term[] = [];
  let next = 0;
  for (let piece = 0; piece < pieces; piece++) {
    while ((enclosing.at(-1)?.last ?? Infinity) <= piece) enclosing.pop();
    for (let row; (row = table.terms[next]) && row[0] <= piece; next++) {
      const [first, last, start, end, place, kind, type, observer, variable, instance, copies] =
        row;
      if (last <= piece) continue;
      const parent = enclosing.at(-1);
      const term: Term = {
        stage,
        index: terms.length,
        first,
        last,
        start,
        end,
        place,
        kind,
        type,
        parent,
        variable,
        copies,
        isBinder: observer === null,
        observer: observer ?? parent?.observer ?? table.observer,
        instance: instance ?? undefined,
      };
      terms.push(term);
      enclosing.push(term);
    }
    owners.push(enclosing.at(-1));
  }
  return { terms, owners };
}

/** Returns the first of `terms` with the highest `score`. */
export function best(terms: Term[], score: (term: Term) => number): Term | undefined {
  return terms.reduce<Term | undefined>(
    (most, term) => (most && score(most) >= score(term) ? most : term),
    undefined,
  );
}

/** Returns the term with the narrowest span that holds `span`. */
export function narrowestAround(terms: Term[], span: Span): Term | undefined {
  const around = terms.filter((term) => term.start <= span.start && span.end <= term.end);
  return best(around, (term) => term.start - term.end);
}
