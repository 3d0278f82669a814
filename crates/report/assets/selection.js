// The selected term, which the pointer moves until a click or a key holds it.

const selection = {
  term: undefined,
  isHeld: false,
  /** Its chief counterpart in each column. */
  counterparts: [],
  status: document.getElementById("status"),
  invitation: document.getElementById("status").textContent,

  set(term, isHeld = false) {
    Object.assign(this, { term, isHeld: isHeld && term !== undefined });
    columns.forEach((column) => column.clear());
    this.counterparts = term ? columns.map((column) => column.trace(term)) : [];
    document.body.classList.toggle("tracing", term !== undefined);
    document.body.classList.toggle("holding", this.isHeld);
    this.status.textContent = term ? this.provenance() : this.invitation;
  },

  provenance() {
    const { start, end, place, column } = this.term;
    const file = place.length > 2 ? `${column.phrases[place[2]].textContent}, ` : "";
    const origin = start < end ? `From ${file}line ${place[0]}, column ${place[1]}.` : "From no term of the input.";
    return `${origin} ${this.isHeld ? "Esc lets go." : "Click to hold it."}`;
  },

  /** Holds `term`, brings it and its counterparts into view, and tells a screen reader. */
  hold(term) {
    if (!term) return;
    const { column } = term;
    this.set(term, true);
    column.revealTerm(term, column.depthOf(column.pieces[term.first]));
    this.align();
    document.getElementById("speech").textContent = `${column.name}: ${column.inspector.innerText}`;
  },

  /** Scrolls each counterpart that is out of view to the height of the selected term. */
  align() {
    if (!this.term) return;
    const depth = this.term.column.depthOf(this.term.column.pieces[this.term.first]);
    for (const term of this.counterparts) {
      if (term && term !== this.term) term.column.revealTerm(term, depth);
    }
  },
};

