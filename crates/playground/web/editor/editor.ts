// The text editor. It shows one file at a time, and each file keeps its own cursor and history.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { diff } from "@codemirror/merge";
import { searchKeymap } from "@codemirror/search";
import { type ChangeSpec, EditorState, type Extension, type Text } from "@codemirror/state";
import {
  EditorView,
  drawSelection,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import {
  type Diagnostic,
  DiagnosticSeverity,
  type Range,
  type TextEdit,
} from "vscode-languageserver-types";

import { type File, isCalculusFile } from "../keep/workspace";
import type { Findings, LanguageClient } from "../sealc/language";
import { assists } from "./assists";
import { calculusHighlighting, programHighlighting, setStyles, setTraced } from "./highlighting";
import { changesOf, offsetsOf } from "./positions";

/** What the rest of the page is told about the file in the editor. */
export interface EditorListener {
  onEdit(text: string): void;
  /** The cursor has moved to `offset`, and the text has not changed. */
  onCursor(offset: number): void;
  /** The pointer is over the character at `offset`, or over none. */
  onPointer(offset: number | undefined): void;
}

/** The extensions that any view of code has, even one that cannot be edited. */
export const DISPLAY: Extension = [lineNumbers(), highlightSpecialChars(), EditorView.lineWrapping];

export function isError({ severity }: Diagnostic): boolean {
  return severity === DiagnosticSeverity.Error;
}

/** Returns the text of a diagnostic. Its first line is the message, and any others are help. */
export function textOf({ message }: Diagnostic): string {
  return typeof message === "string" ? message : message.value;
}

export class Editor {
  private readonly view: EditorView;
  /** The name of the file that is shown. */
  private name = "";
  /** The state and the scroll position of each file that was shown before, by its name. */
  private readonly hidden = new Map<
    string,
    { state: EditorState; scroll: ReturnType<EditorView["scrollSnapshot"]> }
  >();

  constructor(
    parent: HTMLElement,
    private readonly client: LanguageClient,
    private readonly listener: EditorListener,
  ) {
    this.view = new EditorView({ parent });
  }

  get text(): Text {
    return this.view.state.doc;
  }

  get cursor(): number {
    return this.view.state.selection.main.head;
  }

  focus(): void {
    this.view.focus();
  }

  /** Forgets every file, as when another workspace is opened. */
  reset(): void {
    this.hidden.clear();
    this.name = "";
  }

  /** Shows `file`, as it was left if it has been shown before. */
  show({ name, text }: File): void {
    if (name === this.name) return;
    this.trace(undefined);
    this.hidden.set(this.name, { state: this.view.state, scroll: this.view.scrollSnapshot() });
    const left = this.hidden.get(name);
    this.name = name;
    // A file that was deleted may have given its name to a new one.
    const isSame = left?.state.doc.toString() === text;
    this.view.setState(
      isSame ? left.state : EditorState.create({ doc: text, extensions: this.extensions(name) }),
    );
    this.view.dispatch({ effects: isSame ? left.scroll : EditorView.scrollIntoView(0) });
  }

  /** Colours the shown file and underlines its errors. The `findings` must be about its present text. */
  annotate({ diagnostics, overview }: Findings): void {
    const underlines = diagnostics.map((diagnostic) => ({
      ...offsetsOf(this.text, diagnostic.range),
      severity: isError(diagnostic) ? ("error" as const) : ("warning" as const),
      message: textOf(diagnostic),
    }));
    this.view.dispatch(setDiagnostics(this.view.state, underlines), {
      effects: overview ? setStyles(overview.styles) : [],
    });
  }

  /** Marks `range` as the source of the term that is selected in a conversion, or marks nothing. */
  trace(range: { from: number; to: number } | undefined): void {
    this.view.dispatch({ effects: setTraced(range) });
  }

  /** Scrolls the editor, but not the page around it, until the line at `offset` is in view. */
  reveal(offset: number): void {
    const [{ top, bottom }, scroller] = [this.view.lineBlockAt(offset), this.view.scrollDOM];
    const isInView =
      scroller.scrollTop <= top && bottom <= scroller.scrollTop + scroller.clientHeight;
    if (!isInView) scroller.scrollTop = top - scroller.clientHeight / 3;
  }

  /** Puts the cursor at the start of `range`. */
  goTo(range: Range): void {
    const anchor = offsetsOf(this.text, range).from;
    this.view.dispatch({
      selection: { anchor },
      effects: EditorView.scrollIntoView(anchor, { y: "center" }),
    });
    this.focus();
  }

  /** Makes the server's `edits` as one step that can be undone. */
  edit(edits: TextEdit[]): void {
    this.replaceText(
      this.view.state.changes(changesOf(this.text, edits)).apply(this.text).toString(),
    );
  }

  /** Makes `text` the text, as one step that can be undone. Only what differs is changed, so the cursor stays. */
  replaceText(text: string): void {
    const differences = diff(this.text.toString(), text, { scanLimit: 2000 });
    const changes: ChangeSpec = differences.map((it) => ({
      from: it.fromA,
      to: it.toA,
      insert: text.slice(it.fromB, it.toB),
    }));
    this.view.dispatch({ changes, annotations: isolateHistory.of("full") });
    this.focus();
  }

  private extensions(name: string): Extension {
    const { listener } = this;
    return [
      DISPLAY,
      isCalculusFile(name)
        ? calculusHighlighting
        : [programHighlighting, assists(this.client, name)],
      [history(), drawSelection(), highlightActiveLineGutter(), bracketMatching(), closeBrackets()],
      // A prime is part of a name, so only brackets and double quotes are closed.
      EditorState.languageData.of(() => [{ closeBrackets: { brackets: ["(", "[", "{", '"'] } }]),
      // Tab is not bound, so that it moves on to the rest of the page. Mod-Enter belongs to the tools.
      keymap.of([
        ...closeBracketsKeymap,
        ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
        ...historyKeymap,
        ...searchKeymap,
        ...lintKeymap,
      ]),
      EditorView.contentAttributes.of({ "aria-label": `The text of ${name}` }),
      EditorView.updateListener.of(({ docChanged, selectionSet, state }) => {
        if (docChanged) listener.onEdit(state.doc.toString());
        else if (selectionSet) listener.onCursor(state.selection.main.head);
      }),
      EditorView.domEventObservers({
        mousemove: (event, view) => {
          const isOnToken = event.target instanceof HTMLSpanElement;
          listener.onPointer(isOnToken ? view.posAtDOM(event.target) : undefined);
        },
        mouseleave: () => listener.onPointer(undefined),
      }),
    ];
  }
}
