// The messages at the foot of the page.

import { button, element, find, findAll, prose } from "../dom";

interface Extras {
  /** What a command wrote, to show under the sentence. */
  detail?: string;
  /** Reverses what the message tells of. A notice that can be undone is lasting. */
  undo?: () => void;
  /** Whether the notice stays true while the workspace is edited. */
  isLasting?: true;
}

/** Removes the notices that a change to the workspace outdates, or all of them if another one is opened. */
export function dismissNotices(which: "passing" | "all"): void {
  for (const notice of findAll(document, which === "all" ? "#notices > *" : "#notices > .passing"))
    notice.remove();
}

/** Shows `sentence`, in place of any earlier notice that is not lasting. */
export function notify(sentence: string, { detail, undo, isLasting }: Extras = {}): void {
  const row = element("div", {}, element("p", {}, ...prose(sentence)));
  const notice = element("div", { className: isLasting || undo ? "" : "passing" }, row);
  if (undo) {
    const reverse = () => {
      notice.remove();
      undo();
    };
    row.append(button("Undo", reverse));
  }
  row.append(button("Dismiss", () => notice.remove()));
  if (detail) notice.append(element("pre", {}, detail));
  dismissNotices("passing");
  find(document, "#notices").append(notice);
}
