// The script of the report: the route, the bar at the foot and the shortcuts around its columns.

import { find, findAll } from "./dom";
import type { Selection } from "./selection";
import { Stages, hasModifier } from "./stages";
import { toggleTheme } from "./theme";

const status = find(document, "#status");
const invitation = status.textContent;

/** Says where in the input the selected term comes from, and what can be done with it. */
function provenance({ term, column, isHeld }: Selection): string {
  if (!term) return invitation;
  const file = column?.fileOf(term);
  const place = `${file === undefined ? "" : `${file}, `}line ${term.place[0]}, column ${term.place[1]}`;
  const origin = term.start < term.end ? place : "no term of the input";
  return `From ${origin}. ${isHeld ? "Esc lets go." : "Click to hold it."}`;
}

const stages = new Stages(find(document, ".stages"), {
  onSelect: (selection) => (status.textContent = provenance(selection)),
  speak: (text) => (find(document, "#speech").textContent = text),
});

const shortcuts = find(document, "#shortcuts") as HTMLDialogElement;
const graph = find(document, "#graph") as HTMLDialogElement;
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
  const numbered = /^\d$/.test(event.key) ? stages.columns[Number(event.key)] : undefined;
  if (event.key === "Escape") stages.selection.set(undefined);
  else if (event.key === "t") toggleTheme();
  else if (event.key === "?") shortcuts.showModal();
  else if (numbered) stages.toggleFold(numbered);
});

for (const column of stages.columns) column.draw();
stages.fit(stages.container.clientWidth);
stages.revealFailure();
