// The message at the foot of the page, which stays until it is dismissed or replaced.

import { button, element, find, prose } from "../dom";

interface Extras {
  /** What a command wrote, to show under the sentence. */
  detail?: string;
  /** Reverses what the message tells of. */
  undo?: () => void;
}

/** Shows `sentence` in place of any earlier notice. Returns a function that dismisses this notice and no later one. */
export function notify(sentence: string, { detail, undo }: Extras = {}): () => void {
  const notice = find(document, "#notice");
  const dismiss = () => {
    if (notice.contains(row)) notice.replaceChildren();
  };
  const row = element("div", {}, element("p", {}, ...prose(sentence)));
  if (undo) {
    const reverse = () => {
      dismiss();
      undo();
    };
    row.append(button("Undo", reverse));
  }
  row.append(button("Dismiss", dismiss));
  notice.replaceChildren(row, ...(detail ? [element("pre", {}, detail)] : []));
  return dismiss;
}
