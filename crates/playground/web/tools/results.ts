// The area under the controls, which shows how the last command ended.

import { type Child, button, element, prose } from "../dom";
import type { Editor } from "../editor/editor";
import { download } from "../frame/download";
import type { File } from "../keep/workspace";
import type { Outcome } from "../sealc/protocol";
import { LAWS, type Tool } from "./catalogue";
import { Conversion } from "./conversion";
import { rewrite } from "./rewrite";
import { answer, terminal, withoutColour } from "./terminal";

/** What the user can do with a result. */
export interface ResultActions {
  /** Makes `text` the text of the program. */
  apply(text: string): void;
  /** Adds `file` to the workspace, and runs the command `line` if one is given. */
  open(file: File, line?: string): void;
}

export class Results {
  readonly conversion: Conversion;
  /** Frees what the shown result holds. */
  private dispose: (() => void) | undefined;

  constructor(
    private readonly container: HTMLElement,
    editor: Editor,
    private readonly actions: ResultActions,
  ) {
    this.conversion = new Conversion(container, editor);
  }

  /** Whether the last command gave the stages that are shown. */
  get showsStages(): boolean {
    return this.container.dataset["content"] === "stages";
  }

  /** Marks the shown result as that of other files or another command, which can no longer be applied. */
  outdate(): void {
    this.conversion.link(undefined);
    this.container.ariaBusy = "true";
    for (const offer of this.container.querySelectorAll<HTMLButtonElement>(".offer button"))
      offer.disabled = true;
  }

  /** Removes the shown result, while another is awaited. */
  clear(): void {
    this.replace([]);
    this.outdate();
  }

  /** Shows a `sentence` in place of a result. */
  say(sentence: string, ...more: Child[]): void {
    this.replace([element("p", { className: "absent" }, ...prose(sentence), ...more)]);
  }

  /** Shows the `outcome` of `tool` on the program with the given `text`. */
  show(tool: Tool, outcome: Outcome, text: string): void {
    const { exit, results, messages } = outcome;
    if (tool.view === "stages") {
      this.showConversion(outcome);
    } else if (tool.view === "rewrite" && exit === 0) {
      const { nodes, dispose } = rewrite(text, results, () => this.actions.apply(results));
      this.replace([...nodes, ...terminal(messages)], dispose);
    } else if (tool.view === "text") {
      const nodes = [...this.offers(tool, outcome), ...terminal(results), ...terminal(messages)];
      if (nodes.length > 0) this.replace(nodes);
      else this.say(`The command printed nothing, and its exit code is ${exit}.`);
    } else {
      this.replace([...answer(results, exit), ...terminal(messages)]);
    }
  }

  private showConversion({ exit, messages, written: [report] }: Outcome): void {
    const { conversion, container } = this;
    if (report && conversion.show(report.text)) {
      this.settle("stages");
      if (exit === 0 && messages !== "")
        container.append(
          element("details", {}, element("summary", {}, "Warnings"), ...terminal(messages)),
        );
    } else if (exit === 1 && conversion.isShown) {
      // Most texts are rejected while they are typed, so the last stages stay, and the errors are under the editor.
      this.settle("stale");
      container
        .querySelector(".outcome")
        ?.replaceChildren("The program has errors. These stages are from before them.");
    } else {
      this.replace(terminal(messages));
    }
  }

  /** Returns a row of buttons for each file that the command wrote. */
  private offers(tool: Tool, { results, written }: Outcome): HTMLElement[] {
    return written.map((file) => {
      // The last line of a counterexample is the command that shows its fault.
      const replay = /\n {4}sealc (.*)\n$/.exec(withoutColour(results))?.[1];
      const open =
        tool === LAWS
          ? button(
              "Open the counterexample",
              () => this.actions.open(file, replay),
              "button primary",
            )
          : button(`Open ${file.name}`, () => this.actions.open(file), "button primary");
      return element(
        "p",
        { className: "offer" },
        open,
        button("Download it", () => download(file)),
      );
    });
  }

  private replace(nodes: HTMLElement[], dispose?: () => void): void {
    this.container.replaceChildren(...nodes);
    this.settle("text");
    this.dispose = dispose;
  }

  /** Ends the wait for a result. `tools.css` lays the area out by its `content`. */
  private settle(content: "text" | "stages" | "stale"): void {
    this.dispose?.();
    this.dispose = undefined;
    this.container.dataset["content"] = content;
    this.container.ariaBusy = "false";
    this.container.tabIndex = content === "text" ? 0 : -1;
  }
}
