// The right half of the page. It turns the chosen tool and its controls into a command, and runs that.

import { button, checkTab, find, tab } from "../dom";
import type { Editor } from "../editor/editor";
import { download } from "../frame/download";
import { notify } from "../frame/notices";
import { type File, type Workspace, freshName } from "../keep/workspace";
import type { Outcome } from "../sealc/protocol";
import { Interruption, type Runner } from "../sealc/runner";
import { type Context, type Download, TOOLS, type Tool, valuesOf } from "./catalogue";
import { Form } from "./form";
import { type ResultActions, Results } from "./results";
import { withoutColour } from "./terminal";
import { joinWords } from "./words";

export interface PanelListener extends ResultActions {
  onTool(name: string): void;
  onSetting(key: string, value: string): void;
}

/** A command, with all that its result depends on. */
interface Call {
  tool: Tool;
  /** The arguments of `sealc`. */
  words: string[];
  files: readonly File[];
  program: string;
  downloads: Download[];
  /** What the user must choose before the command can run. */
  lack: string | undefined;
}

export class Panel {
  readonly results: Results;
  private readonly tabs = find(document, "#tools");
  private readonly form: Form;
  /** The command that the controls stand for, once the program's overview is known. */
  private call: Call | undefined;
  /** The call whose stages are shown, if they are those of a conversion that worked. */
  private converted: Call | undefined;
  /** How the last command ended. Until the next one ends, this says which downloads exist. */
  private outcome: Outcome | undefined;
  /** The name of the file in the editor. */
  private fileInEditor = "";
  /** The tool that `runNext` has asked for. */
  private toolToRun: Tool | undefined;

  /** The tools run on one worker, and downloads on another, so that typing stops no download. */
  constructor(
    private readonly runners: { tools: Runner; downloads: Runner },
    editor: Editor,
    listener: PanelListener,
  ) {
    this.results = new Results(find(document, "#results"), editor, listener);
    this.form = new Form(find(document, "#controls"), (key, value) =>
      listener.onSetting(key, value),
    );
    for (const { name, label, about } of TOOLS) {
      this.tabs.append(
        Object.assign(
          tab("tool", name, () => listener.onTool(name), label),
          { title: about },
        ),
      );
    }
    find(document, "#form").onsubmit = (event) => {
      event.preventDefault();
      void this.run();
    };
  }

  /** Shows the tool of `workspace`, and runs it if its result may have changed. The `overview` is the program's. */
  show(workspace: Workspace, overview: Context["overview"] | undefined): void {
    const { files, program, settings, shown } = workspace;
    const tool = TOOLS.find(({ name }) => name === workspace.tool) ?? TOOLS[0];
    this.fileInEditor = shown;
    checkTab(this.tabs, tool.name);
    find(document, "#run").hidden = !tool.isManual;
    find(document, "#form").inert = !overview;
    if (!overview) {
      this.waitForOverview();
      return;
    }
    const context = { program, files, overview, settings };
    const valueOf = valuesOf(tool, context);
    const words = tool.words(valueOf, context);
    const downloads = tool.downloads?.(words, valueOf, context) ?? [];
    const call = { tool, words, files, program, downloads, lack: tool.lacks?.(valueOf) };
    this.form.show(tool, context);
    if (this.call && isSame(this.call, call)) this.linkStages();
    else this.begin(call);
  }

  /** Makes `tool` run without its Run button, if it is the next tool to get a new command. */
  runNext(tool: Tool): void {
    this.toolToRun = tool;
  }

  /** Withdraws all that belongs to another program, until this one has been checked. */
  private waitForOverview(): void {
    if (this.call) this.results.clear();
    this.call = undefined;
    this.runners.tools.abandon();
    for (const part of ["#line", "#downloads"]) find(document, part).replaceChildren();
  }

  /** Shows a new `call`, and runs it unless its tool waits for the Run button. */
  private begin(call: Call): void {
    const { tool, words, program } = call;
    if (this.call && (this.call.tool !== tool || this.call.program !== program))
      this.results.clear();
    const waits = tool.isManual && tool !== this.toolToRun;
    this.call = call;
    this.toolToRun = undefined;
    find(document, "#line").textContent = `sealc ${joinWords(words)}`;
    this.offerDownloads(call, this.outcome);
    if (waits) {
      this.runners.tools.abandon();
      this.results.say(
        `${tool.about}. `,
        button("Run", () => void this.run(), "button primary"),
      );
    } else {
      void this.run();
    }
  }

  /** Runs the command that the controls stand for. */
  async run(): Promise<void> {
    const { call } = this;
    if (!call) return;
    if (call.lack !== undefined) {
      this.results.say(call.lack);
      this.offerDownloads(call, undefined);
      return;
    }
    const { tool, files } = call;
    const words =
      tool.view === "stages"
        ? [...call.words, "--report", freshName("stages.html", files)]
        : call.words;
    this.results.outdate();
    try {
      const outcome = await this.runners.tools.runLatest(
        `Running ${words[0] ?? "sealc"}`,
        "command",
        () => ({ words, files }),
      );
      if (call !== this.call) return;
      this.results.show(tool, outcome, programText(call));
      this.outcome = outcome;
      this.offerDownloads(call, outcome);
      this.converted = this.results.showsStages ? call : undefined;
      this.linkStages();
    } catch (error) {
      if (!(error instanceof Interruption)) throw error;
      if (error.kind === "outdated" || call !== this.call) return;
      this.results.say(
        `${error.message} `,
        button("Run again", () => void this.run()),
      );
    }
  }

  /** Shows the downloads of `call`. Only those that exist after such an `outcome` can be chosen. */
  private offerDownloads({ downloads, files }: Call, outcome: Outcome | undefined): void {
    const offer = (it: Download) =>
      Object.assign(
        button(it.label, () => void this.download(it, files)),
        { disabled: !outcome || !it.exists(outcome) },
      );
    find(document, "#downloads").replaceChildren(...downloads.map(offer));
  }

  /** Links the stages to the editor, if that shows the text that they were made from. */
  private linkStages(): void {
    const { call } = this;
    const isLinked = call && call === this.converted && call.program === this.fileInEditor;
    this.results.conversion.link(isLinked ? programText(call) : undefined);
  }

  private async download({ name, words }: Download, files: readonly File[]): Promise<void> {
    const input = { words: words(freshName(name, files)), files };
    try {
      const {
        written: [file],
        messages,
      } = await this.runners.downloads.run("Writing a download", "command", input);
      if (file) download(file);
      else notify(`sealc could not write ${name}.`, { detail: withoutColour(messages) });
    } catch (error) {
      if (!(error instanceof Interruption)) throw error;
      if (error.kind === "crashed") notify(error.message);
    }
  }
}

function isSame(a: Call, b: Call): boolean {
  return a.tool === b.tool && a.files === b.files && joinWords(a.words) === joinWords(b.words);
}

function programText({ files, program }: Call): string {
  return files.find(({ name }) => name === program)?.text ?? "";
}
