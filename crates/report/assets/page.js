(() => {
  // ../report/script/dom.ts
  function find(root, selector) {
    const element = root.querySelector(selector);
    if (!element) throw new Error(`the page has no ${selector}`);
    return element;
  }
  function findAll(root, selector) {
    return [...root.querySelectorAll(selector)];
  }

  // ../report/script/term.ts
  function readTerms(table, stage, pieces) {
    const terms = [];
    const owners = [];
    const enclosing = [];
    let next = 0;
    for (let piece = 0; piece < pieces; piece++) {
      while ((enclosing.at(-1)?.last ?? Infinity) <= piece) enclosing.pop();
      for (let row; (row = table.terms[next]) && row[0] <= piece; next++) {
        const [first, last, start, end, place, kind, type, observer, variable, instance, copies] = row;
        if (last <= piece) continue;
        const parent = enclosing.at(-1);
        const term = {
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
          instance: instance ?? void 0
        };
        terms.push(term);
        enclosing.push(term);
      }
      owners.push(enclosing.at(-1));
    }
    return { terms, owners };
  }
  function best(terms, score) {
    return terms.reduce(
      (most, term) => most && score(most) >= score(term) ? most : term,
      void 0
    );
  }
  function narrowestAround(terms, span) {
    const around = terms.filter((term) => term.start <= span.start && span.end <= term.end);
    return best(around, (term) => term.start - term.end);
  }

  // ../report/script/column.ts
  var MARGIN = 28;
  var REMARKS = {
    same: "",
    parts: " from a part of it; the whole is gone",
    around: " around it; it has no term of its own",
    cut: "none in this excerpt",
    none: "none in this stage"
  };
  var HIGHLIGHTS = [
    "lit",
    // This marks all the text of a counterpart.
    "core",
    // This marks a counterpart's own tokens, and not those of its subterms.
    "near",
    // This marks the enclosing term, where there is no counterpart.
    "chosen",
    // This marks the selected term itself.
    "kin",
    // This marks each occurrence of the selected variable.
    "traced"
    // This marks a column that holds a counterpart.
  ];
  var Column = class {
    constructor(element, stage) {
      this.element = element;
      this.stage = stage;
      this.name = find(element, ".title").textContent;
      this.code = element.querySelector(".code");
      this.inspector = find(element, ".inspector");
      if (!element.querySelector("script")) this.inspector.remove();
    }
    element;
    stage;
    /** The name of the pass, or `input`. */
    name;
    /** The program, unless the stage has none. */
    code;
    inspector;
    contents;
    highlighted = [];
    /** Builds the elements of the program, unless that has been done. `code.rs` leaves them as text. */
    draw() {
      const lines = this.code?.querySelector(":scope > noscript");
      if (lines) lines.outerHTML = lines.textContent;
    }
    get isDrawn() {
      return this.code?.firstElementChild?.localName !== "noscript";
    }
    get terms() {
      return this.read().terms;
    }
    get pieces() {
      return this.read().pieces;
    }
    /** Returns the contents. They are read on first use, since typing in the playground needs none of them. */
    read() {
      if (this.contents) return this.contents;
      this.draw();
      const pieces = findAll(this.element, ".line > span");
      const table = JSON.parse(
        this.element.querySelector("script")?.textContent ?? '{"terms":[]}'
      );
      const snippets = [...this.element.querySelector("template")?.content.children ?? []];
      return this.contents = { pieces, snippets, ...readTerms(table, this.stage, pieces.length) };
    }
    /** Returns the innermost term of the piece that an event happened on. */
    termAt(target) {
      return this.read().owners[this.pieces.indexOf(target)];
    }
    /** Returns the line on which `term` starts. */
    lineOf(term) {
      return this.pieces[term.first]?.parentElement ?? void 0;
    }
    /** Returns the name of the file that `term` comes from, if that is an import. */
    fileOf({ place: [, , file] }) {
      return file === void 0 ? void 0 : this.read().snippets[file]?.textContent;
    }
    /** Whether `term` is in a definition that a pass added. */
    isInHelper(term) {
      return this.lineOf(term)?.classList.contains("helper") ?? false;
    }
    /** Returns the name that `term` is or declares, if it is a variable. */
    nameOf(term) {
      return term.variable === null ? void 0 : this.pieces[term.first]?.textContent;
    }
    /**
     * Returns the terms here with the same span as `wanted`, a term of the column `home`. If there are
     * none, a pass has reduced it, and they are what is left of its subterms, or else the term around it.
     */
    counterparts(wanted, home) {
      const name = home.nameOf(wanted);
      const hasSpan = wanted.start < wanted.end;
      const terms = this.terms.filter(
        ({ instance }) => instance === void 0 || wanted.instance === void 0 || instance === wanted.instance
      );
      const same = terms.filter(
        (term) => term.start === wanted.start && term.end === wanted.end && (hasSpan || this.nameOf(term) === name)
      );
      if (same.length > 0) {
        const likeness = (term) => 8 * Number(term === wanted) + 4 * Number(name !== void 0 && this.nameOf(term) === name) + 2 * Number(term.isBinder === wanted.isBinder) + Number(this.isInHelper(term) === home.isInHelper(wanted));
        return { relation: "same", terms: same, main: best(same, likeness) };
      }
      if (this.element.querySelector(":scope > .excerpt")) return { relation: "cut", terms: [] };
      const parts = terms.filter(
        (term) => term.start < term.end && wanted.start <= term.start && term.end <= wanted.end
      );
      if (parts.length > 0) return { relation: "parts", terms: parts, main: parts[0] };
      const main = hasSpan ? narrowestAround(terms, wanted) : void 0;
      return main ? { relation: "around", terms: [main], main } : { relation: "none", terms: [] };
    }
    /** Gives `element` a highlight, until the column is cleared. */
    highlight(element, highlight) {
      if (!element) return;
      element.classList.add(highlight);
      this.highlighted.push(element);
    }
    /** Highlights each piece that any of `terms` covers. They must be in the order of the text. */
    cover(terms, highlight) {
      let piece = 0;
      for (const term of terms) {
        for (piece = Math.max(piece, term.first); piece < term.last; piece++)
          this.highlight(this.pieces[piece], highlight);
      }
    }
    /** Removes every highlight, and empties the footer. */
    clear() {
      for (const element of this.highlighted) element.classList.remove(...HIGHLIGHTS);
      this.highlighted = [];
      for (const value of findAll(this.inspector, "dd")) value.replaceChildren();
    }
    /** Highlights and describes the counterparts of `wanted`, a term of `home`, and returns the main one. */
    trace(wanted, home) {
      const { relation, terms, main } = this.counterparts(wanted, home);
      this.cover(terms, relation === "around" ? "near" : "lit");
      if (!main) {
        this.describe(relation, void 0);
        return void 0;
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
          "kin"
        );
      }
      const description = main.copies && main.instance === void 0 && wanted.instance !== void 0 ? main.copies[wanted.instance] : main;
      this.describe(description ? relation : "cut", description);
      return main;
    }
    describe(relation, description) {
      for (const field of ["kind", "type", "observer"]) {
        const snippet = description && this.read().snippets[description[field]];
        if (snippet) find(this.inspector, `.${field}`).append(snippet.cloneNode(true));
      }
      const remark = document.createElement("small");
      remark.textContent = REMARKS[relation];
      find(this.inspector, ".kind").append(remark);
    }
    /** Returns how far below the top of the visible code `term` starts, in pixels. */
    distanceFromTop(term) {
      return top(this.pieces[term.first]) - top(this.code);
    }
    /** Unless the code from `first` to `last` is in view, scrolls it to `distance` pixels below the top, or as near as it fits. */
    reveal(first, last, distance) {
      if (!this.code || !first || !last) return;
      const [offset, room] = [top(first) - top(this.code), this.code.clientHeight];
      const height = Math.min(last.getBoundingClientRect().bottom - top(first), room / 2);
      if (offset < 0 || offset + height > room) {
        this.code.scrollTop += offset - Math.max(MARGIN, Math.min(distance ?? room / 3, room - height - MARGIN));
      }
    }
    /** Unless `term` is in view, scrolls it to `distance` pixels below the top, or as near as it fits. */
    revealTerm(term, distance) {
      this.reveal(this.pieces[term.first], this.pieces[term.last - 1], distance);
    }
    get isFolded() {
      return this.element.classList.contains("folded");
    }
    set isFolded(isFolded) {
      const button = find(this.element, ".fold");
      if (isFolded && this.element.contains(document.activeElement)) button.focus();
      this.element.classList.toggle("folded", isFolded);
      button.setAttribute("aria-expanded", String(!isFolded));
    }
  };
  function top(element) {
    return element?.getBoundingClientRect().top ?? 0;
  }

  // ../report/script/selection.ts
  var REST = 250;
  var Selection = class {
    constructor(container, columns, listener) {
      this.container = container;
      this.columns = columns;
      this.listener = listener;
    }
    container;
    columns;
    listener;
    term;
    isHeld = false;
    /** The main counterpart of the term in each column. */
    counterparts = [];
    timer = 0;
    /** The column of the selected term. */
    get column() {
      return this.term && this.columns[this.term.stage];
    }
    /** Selects `term`, and leaves the pointer free to select another. */
    set(term) {
      this.select(term, false);
    }
    /** Holds `term`, and brings it and its counterparts into view. */
    hold(term) {
      if (!term) return;
      this.select(term, true);
      this.column?.revealTerm(term, this.column.distanceFromTop(term));
      this.align();
    }
    /** Traces the selected term again, since a column has been drawn. */
    renew() {
      this.select(this.term, this.isHeld);
    }
    /** Follows the pointer to `term`, unless a term is held. */
    point(term) {
      clearTimeout(this.timer);
      if (this.isHeld) return;
      if (term && term !== this.term) this.set(term);
      this.timer = window.setTimeout(() => {
        if (term) this.align();
        else if (!this.isHeld) this.set(void 0);
      }, REST);
    }
    /** Scrolls each counterpart that is out of view to the height of the selected term. */
    align() {
      if (!this.term) return;
      const distance = this.column?.element.hidden ? void 0 : this.column?.distanceFromTop(this.term);
      for (const term of this.counterparts) {
        if (term && term !== this.term) this.columns[term.stage]?.revealTerm(term, distance);
      }
      this.listener.onAlign?.(this);
    }
    select(term, isHeld) {
      clearTimeout(this.timer);
      [this.term, this.isHeld] = [term, isHeld];
      const home = this.column;
      for (const column of this.columns) column.clear();
      const isTraced = (column) => column.stage === 0 || column.isDrawn;
      this.counterparts = term && home ? this.columns.map((it) => isTraced(it) ? it.trace(term, home) : void 0) : [];
      this.container.classList.toggle("tracing", term !== void 0);
      this.container.classList.toggle("holding", isHeld);
      this.listener.onSelect(this);
    }
  };

  // ../report/script/stages.ts
  var WIDTH = { open: 346, folded: 49 };
  var STACKED = "(max-width: 720px)";
  var Stages = class {
    /** Brings to life the columns that `column.rs` has written in `container`. The caller draws those that it shows. */
    constructor(container, listener) {
      this.container = container;
      this.listener = listener;
      this.columns = findAll(container, ".stage").map((element, stage) => new Column(element, stage));
      this.selection = new Selection(container, this.columns, listener);
      for (const column of this.columns) this.listen(column);
      for (const button of findAll(container, ".place")) {
        const span = { start: Number(button.dataset["start"]), end: Number(button.dataset["end"]) };
        button.addEventListener("click", () => this.showPlace(span));
      }
    }
    container;
    listener;
    columns;
    selection;
    /** Returns the innermost term of the input that holds `span`. */
    termOfInput(span) {
      return narrowestAround(this.columns[0]?.terms ?? [], span);
    }
    /**
     * Folds columns until the rest fit in `room` pixels. Those in the middle go first, and then the
     * result. The input and `wanted` stay open.
     */
    fit(room, wanted = this.columns.at(-1)) {
      if (matchMedia(STACKED).matches) return;
      const shown = this.columns.filter((column) => !column.element.hidden);
      const width = () => shown.reduce((sum, column) => sum + (column.isFolded ? WIDTH.folded : WIDTH.open), 0);
      for (const column of this.columns.slice(1)) {
        if (column !== wanted && width() > room) column.isFolded = true;
      }
    }
    /** Opens `column`, makes room for it, and scrolls it into view. */
    unfold(column) {
      if (column.isFolded) {
        column.isFolded = false;
        column.draw();
        this.selection.renew();
        this.fit(this.container.clientWidth, column);
      }
      column.element.scrollIntoView({ block: "nearest", inline: "nearest" });
    }
    toggleFold(column) {
      if (column.isFolded) this.unfold(column);
      else column.isFolded = true;
      this.selection.align();
    }
    /** Scrolls each column to its first error, and the columns to the stage that failed. */
    revealFailure() {
      for (const column of this.columns) {
        const wrong = column.code?.querySelector(".wrong") ?? void 0;
        column.reveal(wrong, wrong);
      }
      const failed = this.columns.find((column) => column.element.querySelector(".error"));
      if (failed) this.unfold(failed);
    }
    listen(column) {
      const { selection } = this;
      find(column.element, ".fold").addEventListener("click", () => this.toggleFold(column));
      column.code?.addEventListener(
        "mousemove",
        (event) => selection.point(column.termAt(event.target))
      );
      column.code?.addEventListener("mouseleave", () => selection.point(void 0));
      column.code?.addEventListener("keydown", (event) => this.moveByKey(column, event));
      column.code?.addEventListener("click", (event) => {
        const term = column.termAt(event.target);
        if (!term || selection.isHeld && term === selection.term) selection.set(term);
        else this.hold(term);
      });
    }
    /** Holds `term`, and tells a screen reader what the footer says of it. */
    hold(term) {
      this.selection.hold(term);
      const { column } = this.selection;
      if (column) this.listener.speak(`${column.name}: ${column.inspector.innerText}`);
    }
    /** Shows the place in the input that a message is about. */
    showPlace(span) {
      const [input] = this.columns;
      if (!input) return;
      this.unfold(input);
      this.selection.set(void 0);
      this.hold(this.termOfInput(span));
      const line = findAll(input.element, ".line").findLast(
        (it) => Number(it.dataset["start"]) <= span.start
      );
      input.highlight(line, "near");
      input.reveal(line, line);
    }
    moveByKey(column, event) {
      if (!event.key.startsWith("Arrow") || hasModifier(event) || column.terms.length === 0) return;
      event.preventDefault();
      const { term, counterparts } = this.selection;
      const target = term?.stage === column.stage ? this.neighbour(column, term, event) : counterparts[column.stage] ?? column.terms.find((it) => column.distanceFromTop(it) >= 0);
      const home = target && this.columns[target.stage];
      if (!home) return;
      this.unfold(home);
      home.code?.focus({ preventScroll: true });
      this.hold(target);
    }
    /** Returns the term that an arrow key leads to from `term`, which lies in `column`. */
    neighbour(column, term, { key, shiftKey }) {
      const step = key === "ArrowLeft" || key === "ArrowUp" ? -1 : 1;
      if (key === "ArrowLeft" || key === "ArrowRight") {
        return shiftKey ? this.inAnotherColumn(term, step) : column.terms[term.index + step];
      }
      if (!shiftKey) return onAnotherLine(column, term, step);
      return step < 0 ? term.parent : column.terms.find((part) => part.parent === term);
    }
    /** Returns the selection's counterpart in the nearest open column to the left or right of `term`. */
    inAnotherColumn({ stage }, step) {
      const { counterparts } = this.selection;
      const others = step > 0 ? counterparts.slice(stage + 1) : counterparts.slice(0, stage).reverse();
      const isOpen = (column) => column && !column.isFolded && !column.element.hidden;
      return others.find((other) => other && isOpen(this.columns[other.stage]));
    }
  };
  function onAnotherLine(column, term, step) {
    const line = (index2) => column.terms[index2] && column.lineOf(column.terms[index2]);
    let index = term.index;
    while (line(index) === line(term.index)) index += step;
    while (line(index) && line(index - 1) === line(index)) index--;
    return column.terms[index];
  }
  function hasModifier(event) {
    return event.ctrlKey || event.metaKey || event.altKey;
  }

  // ../report/script/theme.ts
  function toggleTheme() {
    const { style } = document.documentElement;
    const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    style.colorScheme = isDark ? "light" : "dark";
  }

  // ../report/script/page.ts
  var status = find(document, "#status");
  var invitation = status.textContent;
  function provenance({ term, column, isHeld }) {
    if (!term) return invitation;
    const file = column?.fileOf(term);
    const place = `${file === void 0 ? "" : `${file}, `}line ${term.place[0]}, column ${term.place[1]}`;
    const origin = term.start < term.end ? place : "no term of the input";
    return `From ${origin}. ${isHeld ? "Esc lets go." : "Click to hold it."}`;
  }
  var stages = new Stages(find(document, ".stages"), {
    onSelect: (selection) => status.textContent = provenance(selection),
    speak: (text) => find(document, "#speech").textContent = text
  });
  var shortcuts = find(document, "#shortcuts");
  var graph = find(document, "#graph");
  find(document, "#show-shortcuts").addEventListener("click", () => shortcuts.showModal());
  find(document, "#show-graph").addEventListener("click", () => graph.showModal());
  find(document, "#theme").addEventListener("click", toggleTheme);
  for (const column of stages.columns) {
    for (const link of findAll(document, `a[href="#${column.element.id}"]`)) {
      link.addEventListener("click", (event) => {
        event.preventDefault();
        graph.close();
        stages.unfold(column);
        (column.code ?? find(column.element, ".fold")).focus();
      });
    }
  }
  document.addEventListener("keydown", (event) => {
    if (hasModifier(event) || shortcuts.open || graph.open) return;
    const numbered = /^\d$/.test(event.key) ? stages.columns[Number(event.key)] : void 0;
    if (event.key === "Escape") stages.selection.set(void 0);
    else if (event.key === "t") toggleTheme();
    else if (event.key === "?") shortcuts.showModal();
    else if (numbered) stages.toggleFold(numbered);
  });
  for (const column of stages.columns) column.draw();
  stages.fit(stages.container.clientWidth);
  stages.revealFailure();
})();
