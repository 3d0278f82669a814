// The message at the foot of the page, which stays until it is dismissed or replaced.

import { button, element, find, prose } from "../dom";

interface Extras {
  /** What a command wrote, to show under the sentence. */
  detail?: string;
  /** Reverses what the message tells of. */
  undo?: () => void;
}

export function dismissNotice(): void {
  find(document, "#notice").replaceChildren();
}

/** Shows `sentence` in place of any earlier notice. */
export function notify(sentence: string, { detail, undo }: Extras = {}): void {
  const row = element("div", {}, element("p", {}, ...prose(sentence)));
  if (undo) {
    const reverse = () => {
      dismissNotice();
      undo();
    };
    row.append(button("Undo", reverse));
  }
  row.append(button("Dismiss", dismissNotice));
  find(document, "#notice").replaceChildren(row, ...(detail ? [element("pre", {}, detail)] : []));
}
