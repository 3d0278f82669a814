// Shows what `infer` or `repair` would change in a program.

import { unifiedMergeView } from "@codemirror/merge";
import { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";

import { button, element } from "../dom";
import { DISPLAY } from "../editor/editor";

/** Returns the elements that compare the `original` text with the `rewritten` one, and a function that disposes of them. */
export function rewrite(original: string, rewritten: string, apply: () => void) {
  if (original === rewritten) {
    const verdict = element("h2", { className: "answer" }, "nothing to change");
    verdict.dataset["tone"] = "good";
    return { nodes: [verdict, element("p", {}, "The program is accepted as it is.")] };
  }
  const view = new EditorView({
    doc: rewritten,
    extensions: [
      DISPLAY,
      EditorState.readOnly.of(true),
      EditorView.contentAttributes.of({ "aria-label": "The rewritten program" }),
      unifiedMergeView({
        original,
        mergeControls: false,
        gutter: false,
        highlightChanges: false,
        collapseUnchanged: { margin: 3, minSize: 8 },
      }),
    ],
  });
  const offer = element(
    "p",
    { className: "offer" },
    button("Apply to the editor", apply, "button primary"),
    "With these changes, the program is accepted.",
  );
  return { nodes: [offer, view.dom], dispose: () => view.destroy() };
}
