// The pointer, the keyboard and the buttons.

/** How long the pointer rests on a term before the other columns scroll to it, or off one before it fades, in ms. */
const REST = 250;

function unfold(column) {
  column.isFolded = false;
  column.element.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function toggleFold(column) {
  if (column.isFolded) unfold(column);
  else column.isFolded = true;
  selection.align();
}

function toggleTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

/** The first term of the nearest line that starts one, above or below `term`. */
function onAnotherLine(term, step) {
  const { column } = term;
  const line = (index) => column.terms[index] && column.lineOf(column.terms[index]);
  let index = term.index;
  while (line(index) === line(term.index)) index += step;
  while (line(index) && line(index - 1) === line(index)) index--;
  return column.terms[index];
}

/** The counterpart of the selection in the nearest open column to the left or right of `term`. */
function inAnotherColumn(term, step) {
  const at = columns.indexOf(term.column);
  const others = step > 0 ? selection.counterparts.slice(at + 1) : selection.counterparts.slice(0, at).reverse();
  return others.find((other) => other && !other.column.isFolded);
}

/** Where each key leads from a term. */
const MOVES = {
  ArrowLeft: (term) => term.column.terms[term.index - 1],
  ArrowRight: (term) => term.column.terms[term.index + 1],
  ArrowUp: (term) => onAnotherLine(term, -1),
  ArrowDown: (term) => onAnotherLine(term, 1),
  ShiftArrowLeft: (term) => inAnotherColumn(term, -1),
  ShiftArrowRight: (term) => inAnotherColumn(term, 1),
  ShiftArrowUp: (term) => term.parent,
  ShiftArrowDown: (term) => term.column.terms.find((part) => part.parent === term),
};

function hasModifier(event) {
  return event.ctrlKey || event.metaKey || event.altKey;
}

function moveByKey(column, event) {
  const move = MOVES[(event.shiftKey ? "Shift" : "") + event.key];
  if (!move || hasModifier(event) || column.terms.length === 0) return;
  event.preventDefault();
  // The first key in a column lands on the selection's counterpart, or on the first term in view.
  const landing = () =>
    selection.counterparts[columns.indexOf(column)] ??
    column.terms.find((term) => column.depthOf(column.lineOf(term)) >= 0);
  const target = selection.term?.column === column ? move(selection.term) : landing();
  if (!target) return;
  unfold(target.column);
  target.column.code.focus({ preventScroll: true });
  selection.hold(target);
}

/** Shows the place in the input that a message's label is about. */
function showPlace({ start, end }) {
  const [input] = columns;
  unfold(input);
  selection.set(undefined);
  selection.hold(narrowestAround(input.terms, { start: Number(start), end: Number(end) }));
  const line = [...input.code.querySelectorAll(".line")].findLast((it) => Number(it.dataset.start) <= Number(start));
  if (!line) return;
  input.paint(line, "near");
  input.reveal(line, line, input.code.clientHeight / 3);
}

let resting;

function point(term) {
  clearTimeout(resting);
  if (selection.isHeld) return;
  if (term && term !== selection.term) selection.set(term);
  resting = setTimeout(() => {
    if (term) selection.align();
    else if (!selection.isHeld) selection.set(undefined);
  }, REST);
}

for (const column of columns) {
  column.element.querySelector(".fold").addEventListener("click", () => toggleFold(column));
  column.code?.addEventListener("mousemove", (event) => point(column.owners.get(event.target)));
  column.code?.addEventListener("mouseleave", () => point(undefined));
  column.code?.addEventListener("keydown", (event) => moveByKey(column, event));
  column.code?.addEventListener("click", (event) => {
    const term = column.owners.get(event.target);
    if (!term || (selection.isHeld && term === selection.term)) selection.set(term);
    else selection.hold(term);
  });
}

for (const link of document.querySelectorAll('a[href^="#stage-"]')) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    const column = columns.find(({ element }) => `#${element.id}` === link.getAttribute("href"));
    unfold(column);
    (column.code ?? column.element.querySelector(".fold")).focus();
  });
}

for (const button of document.querySelectorAll(".place")) {
  button.addEventListener("click", () => showPlace(button.dataset));
}

const shortcuts = document.getElementById("shortcuts");
document.getElementById("show-shortcuts").addEventListener("click", () => shortcuts.showModal());
document.getElementById("theme").addEventListener("click", toggleTheme);

document.addEventListener("keydown", (event) => {
  if (hasModifier(event) || shortcuts.open) return;
  if (event.key === "Escape") selection.set(undefined);
  else if (event.key === "t") toggleTheme();
  else if (event.key === "?") shortcuts.showModal();
  else if (/^\d$/.test(event.key) && columns[event.key]) toggleFold(columns[event.key]);
});

// The page of a failed run opens at the failure.
for (const column of columns) {
  const wrong = column.code?.querySelector(".wrong");
  if (wrong) column.reveal(wrong, wrong, column.code.clientHeight / 3);
}
document.querySelector(".error")?.closest(".stage").scrollIntoView({ block: "nearest", inline: "nearest" });
