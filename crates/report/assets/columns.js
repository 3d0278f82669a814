// The columns: their terms, and how one is lit, described, scrolled to and folded.

/** The room that scrolling leaves above and below a term, in pixels. */
const MARGIN = 28;

/** The narrowest of the terms that come from a stretch of source which holds `span`. */
function narrowestAround(terms, span) {
  const width = (term) => term.end - term.start;
  const around = terms.filter((term) => term.start <= span.start && span.end <= term.end);
  return around.reduce((best, term) => (width(term) < width(best) ? term : best), around[0]);
}

class Column {
  constructor(element) {
    this.element = element;
    this.name = element.querySelector(".title").textContent;
    this.code = element.querySelector(".code");
    this.isExcerpt = element.querySelector(".excerpt") !== null;
    this.pieces = [...element.querySelectorAll(".line > span")];
    this.terms = [];
    /** The innermost term of each piece. */
    this.owners = new Map();
    /** The elements that the selection has given a class. */
    this.painted = [];
    const table = element.querySelector("script");
    if (table) this.load(JSON.parse(table.textContent));
  }

  /** Reads the terms, which come outer ones first, and finds the parent of each. */
  load({ terms, observer: outermost }) {
    this.phrases = [...this.element.querySelector("template").content.children];
    this.inspector = document.getElementById("inspector").content.firstElementChild.cloneNode(true);
    this.element.querySelector("footer").append(this.inspector);
    this.terms = terms.map(([first, last, start, end, place, kind, type, observer, variable, instance, copies]) => {
      const facts = { kind, type, observer, variable, instance: instance ?? undefined, copies };
      return { column: this, first, last, start, end, place, ...facts, isBinder: observer === null };
    });
    const open = [];
    let next = 0;
    this.pieces.forEach((piece, at) => {
      while (open.at(-1)?.last <= at) open.pop();
      for (; this.terms[next]?.first <= at; next++) {
        const term = this.terms[next];
        term.parent = open.at(-1);
        term.observer ??= term.parent?.observer ?? outermost;
        if (term.last > at) open.push(term);
      }
      this.owners.set(piece, open.at(-1));
    });
    this.terms = this.terms.filter((term) => term.first < term.last);
    this.terms.forEach((term, index) => (term.index = index));
  }

  lineOf(term) {
    return this.pieces[term.first].parentElement;
  }

  /** Whether `term` is in a definition that a pass added. */
  isInHelper(term) {
    return this.lineOf(term).classList.contains("helper");
  }

  /** The name that `term` is or declares, if it is a variable. */
  nameOf(term) {
    return term.variable === null ? null : this.pieces[term.first].textContent;
  }

  /**
   * What `wanted`, a term of any column, is here: the terms with the same source. Failing that, a
   * pass has reduced it, and they are what is left of its parts, or else the term around it.
   */
  counterparts(wanted) {
    const name = wanted.column.nameOf(wanted);
    const hasSource = wanted.start < wanted.end;
    // The instances of a generic definition have one source, and are told apart by their numbers.
    const terms = this.terms.filter((term) => (term.instance ?? wanted.instance) === (wanted.instance ?? term.instance));
    const same = terms.filter(
      (term) =>
        term.start === wanted.start && term.end === wanted.end && (hasSource || this.nameOf(term) === name),
    );
    if (same.length > 0) {
      const likeness = (term) =>
        8 * (term === wanted) +
        4 * (name !== null && this.nameOf(term) === name) +
        2 * (term.isBinder === wanted.isBinder) +
        (this.isInHelper(term) === wanted.column.isInHelper(wanted));
      const main = same.reduce((best, term) => (likeness(term) > likeness(best) ? term : best));
      return { relation: "same", terms: same, main };
    }
    if (this.isExcerpt) return { relation: "cut", terms: [] };
    const parts = terms.filter(
      (term) => term.start < term.end && wanted.start <= term.start && term.end <= wanted.end,
    );
    if (parts.length > 0) return { relation: "parts", terms: parts, main: parts[0] };
    const main = hasSource ? narrowestAround(terms, wanted) : undefined;
    return main ? { relation: "around", terms: [main], main } : { relation: "none", terms: [] };
  }

  paint(element, name) {
    element.classList.add(name);
    this.painted.push(element);
  }

  /** Gives the class `name` to each piece that any of `terms` covers. */
  cover(terms, name) {
    let at = 0;
    for (const term of terms) {
      for (at = Math.max(at, term.first); at < term.last; at++) this.paint(this.pieces[at], name);
    }
  }

  clear() {
    for (const element of this.painted) element.classList.remove("lit", "core", "near", "chosen", "kin", "traced");
    this.painted = [];
    this.inspector?.querySelectorAll("dd").forEach((value) => value.replaceChildren());
  }

  /** Lights up and describes the counterparts of `wanted`, and gives the chief one. */
  trace(wanted) {
    if (!this.inspector) return undefined;
    const { relation, terms, main } = this.counterparts(wanted);
    this.cover(terms, relation === "around" ? "near" : "lit");
    if (relation === "same") {
      const own = new Set(terms.filter((term) => this.isInHelper(term) === this.isInHelper(main)));
      for (const [piece, owner] of this.owners) if (own.has(owner)) this.paint(piece, "core");
    }
    if (main) this.paint(this.element, "traced");
    if (main === wanted) {
      this.cover([main], "chosen");
      const uses = this.terms.filter((term) => term.variable !== null && term.variable === main.variable);
      this.cover(uses, "kin");
    }
    const isCopy = main?.copies && main.instance === undefined && wanted.instance !== undefined;
    const facts = isCopy ? main.copies[wanted.instance] : main;
    this.describe(main && !facts ? "cut" : relation, facts);
    return main;
  }

  describe(relation, term) {
    for (const fact of term ? ["kind", "type", "observer"] : []) {
      this.inspector.querySelector(`.${fact}`).append(this.phrases[term[fact]].cloneNode(true));
    }
    const remark = document.createElement("small");
    remark.textContent = {
      same: "",
      parts: " from a part of it; the whole is gone",
      around: " around it; it has no term of its own",
      cut: "none in this excerpt",
      none: "none in this stage",
    }[relation];
    this.inspector.querySelector(".kind").append(remark);
  }

  /** How far below the top of the visible code `element` is. */
  depthOf(element) {
    return element.getBoundingClientRect().top - this.code.getBoundingClientRect().top;
  }

  /** Scrolls the code from `first` to `last` into view, as near to `depth` as it fits, unless it is in view. */
  reveal(first, last, depth) {
    const [top, room] = [this.depthOf(first), this.code.clientHeight];
    const height = Math.min(last.getBoundingClientRect().bottom - first.getBoundingClientRect().top, room / 2);
    if (top < 0 || top + height > room) {
      this.code.scrollTop += top - Math.max(MARGIN, Math.min(depth, room - height - MARGIN));
    }
  }

  revealTerm(term, depth) {
    this.reveal(this.pieces[term.first], this.pieces[term.last - 1], depth);
  }

  get isFolded() {
    return this.element.classList.contains("folded");
  }

  set isFolded(isFolded) {
    const button = this.element.querySelector(".fold");
    if (isFolded && this.element.contains(document.activeElement)) button.focus();
    this.element.classList.toggle("folded", isFolded);
    button.setAttribute("aria-expanded", !isFolded);
  }
}

const columns = [...document.querySelectorAll(".stage")].map((element) => new Column(element));

