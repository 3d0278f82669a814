// The dialog that opens an example, or a workspace that the user has edited.

import { button, element, find } from "../dom";
import { EXAMPLES } from "../examples";
import type { Entry, Store } from "../keep/store";
import { notify } from "./notices";

/** Makes the Open button list the examples and the entries of `store`. `retitle` names the open one. */
export function connectMenu(
  store: Store,
  open: (entry: Entry) => void,
  retitle: (title: string) => void,
): void {
  const dialog = find(document, "#menu") as HTMLDialogElement;

  function choice(entry: Entry, about: string): HTMLElement {
    const label = [element("b", {}, entry.workspace.title), element("small", {}, about)];
    const choose = () => {
      dialog.close();
      if (entry.key === undefined || entry.key !== store.key) open(entry);
    };
    return element("li", {}, button(label, choose, "choice"));
  }

  function saved(entry: Entry): HTMLElement {
    const names = entry.workspace.files.map(({ name }) => name).join(", ");
    const time = new Date(entry.time).toLocaleString(undefined, {
      dateStyle: "medium",
      timeStyle: "short",
    });
    const item = choice(entry, `${names} · ${entry.key === store.key ? "open now" : time}`);
    const remove = () => {
      store.delete(entry);
      dialog.close();
      notify(`“${entry.workspace.title}” is deleted.`, { undo: () => store.save(entry) });
    };
    const title = element("input", {
      value: entry.workspace.title,
      ariaLabel: "Title",
      title: "The title of this work",
    });
    title.oninput = () => retitle((find(item, "b").textContent = title.value));
    item.append(entry.key === store.key ? title : button("Delete", remove));
    return item;
  }

  find(document, "#open").onclick = () => {
    const entries = store.entries();
    const examples = EXAMPLES.map(({ workspace, about }) =>
      choice({ key: undefined, time: 0, workspace }, about),
    );
    find(dialog, "#examples").replaceChildren(...examples);
    find(dialog, "#work").replaceChildren(...entries.map(saved));
    find(dialog, "section:has(#work)").hidden = entries.length === 0;
    dialog.showModal();
  };
}
