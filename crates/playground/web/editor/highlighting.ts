// Colours the text of the editor with the CSS classes of the report.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { type Extension, RangeSetBuilder, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";

import type { Style } from "../sealc/protocol";

/** Returns a layer of decorations, and the effect that replaces them. Until then they move with the text. */
function layer() {
  const replace = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, { effects, changes }) =>
      effects.findLast((it) => it.is(replace))?.value ?? old.map(changes),
    provide: (self) => EditorView.decorations.from(self),
  });
  return { field, replace };
}

const [tokens, traced] = [layer(), layer()];

/** Returns the decorations for the `styles` that sealc has found in a program. */
function decorate(styles: Style[]): DecorationSet {
  const [builder, marks] = [new RangeSetBuilder<Decoration>(), new Map<string, Decoration>()];
  let offset = 0;
  for (const [length, className, hue] of styles) {
    const key = `${className} ${hue}`;
    const mark =
      marks.get(key) ??
      Decoration.mark({
        class: className,
        attributes: hue === null ? {} : { style: `--hue:${hue}` },
      });
    marks.set(key, mark);
    if (className !== "") builder.add(offset, offset + length, mark);
    offset += length;
  }
  return builder.finish();
}

/** Returns the effect that gives a program its `styles`. */
export function setStyles(styles: Style[]): StateEffect<DecorationSet> {
  return tokens.replace.of(decorate(styles));
}

/** Returns the effect that marks `range` as the source of the selected term, or marks nothing. */
export function setTraced(
  range: { from: number; to: number } | undefined,
): StateEffect<DecorationSet> {
  const mark =
    range && range.from < range.to
      ? [Decoration.mark({ class: "source" }).range(range.from, range.to)]
      : [];
  return traced.replace.of(Decoration.set(mark));
}

const commentTokens = { line: "--" };

/** The highlighting of a program. Its notation depends on its calculus, so sealc supplies the styles. */
export const programHighlighting: Extension = [
  tokens.field,
  traced.field,
  StreamLanguage.define({
    token: (line) => (line.skipToEnd(), null),
    languageData: { commentTokens },
  }),
];

/** The highlighting of a calculus file, in which each item starts with a keyword in the first column. */
export const calculusHighlighting: Extension = [
  StreamLanguage.define({
    token(line) {
      if (line.match(/^---+\s*$/)) return "operator";
      if (line.match(/^--.*/)) return "comment";
      if (line.sol() && line.match(/^\w+/)) return "keyword";
      if (line.match(/^(~>|=>|\|-)/)) return "operator";
      if (!line.match(/^("[^"]*"|\w+)/)) line.next();
      return null;
    },
    languageData: { commentTokens },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.comment, class: "comment" },
      { tag: tags.keyword, class: "keyword" },
      { tag: tags.operator, class: "turnstile" },
    ]),
  ),
];
