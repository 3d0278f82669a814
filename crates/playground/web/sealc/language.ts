// A client of sealc's language server, to which every file of the workspace is an open document.

import type * as lsp from "vscode-languageserver-types";

import { type File, extensionOf } from "../keep/workspace";
import type { Overview, ServerMessage } from "./protocol";
import { Interruption, type Runner } from "./runner";

/** What the server has found in one file. */
export interface Findings {
  diagnostics: lsp.Diagnostic[];
  /** The overview of the file, unless it cannot be read as a program. */
  overview: Overview | null;
}

/** The result of each request that the editor makes. */
interface Results {
  hover: { contents: lsp.MarkupContent; range: lsp.Range };
  completion: lsp.CompletionList;
  formatting: lsp.TextEdit[];
  codeAction: lsp.CodeAction[];
}

const INITIALIZE: ServerMessage = {
  id: 0,
  method: "initialize",
  params: { capabilities: { textDocument: { codeAction: { codeActionLiteralSupport: {} } } } },
};

function uriOf(name: string): string {
  return `file:///${encodeURIComponent(name)}`;
}

export class LanguageClient {
  /** The files that were last given to `check`. */
  private files: readonly File[] = [];
  /** Whether the server gets to the end of checking those files. */
  private isChecked = Promise.resolve(false);
  /** The text that the server has for each file, and the generation of the worker that it runs in. */
  private server = { texts: new Map<string, string>(), generation: -1 };
  /** The latest diagnostics of each file. The server sends them again only when they change. */
  private readonly diagnostics = new Map<string, lsp.Diagnostic[]>();

  constructor(private readonly runner: Runner) {}

  /** Checks `files`, and returns the findings for each by its name. A later call outdates this one. */
  check(files: readonly File[]): Promise<Map<string, Findings>> {
    this.files = files;
    const uris = files.map(({ name }) => uriOf(name));
    const findings = this.runner
      .runLatest("Checking", "server", () => ({ messages: this.changesTo(files), uris }))
      .then(({ messages, overviews }) => {
        this.record(messages);
        if (files !== this.files) throw new Interruption("outdated");
        const of = (name: string, index: number): Findings => ({
          diagnostics: this.diagnostics.get(name) ?? [],
          overview: overviews[index] ?? null,
        });
        return new Map(files.map(({ name }, index) => [name, of(name, index)]));
      });
    this.isChecked = findings.then(() => true).catch(() => false);
    return findings;
  }

  /** Asks the server about the file `name`. There is no answer if any file changes before it comes. */
  async ask<Method extends keyof Results>(
    method: Method,
    name: string,
    params: object = {},
  ): Promise<Results[Method] | undefined> {
    const { files } = this;
    if (!(await this.isChecked) || files !== this.files) return undefined;
    const request = {
      id: 1,
      method: `textDocument/${method}`,
      params: { textDocument: { uri: uriOf(name) }, ...params },
    };
    // A request may have crashed the last worker, so the server is told of whatever it lacks.
    const input = { messages: [...this.changesTo(files), request], uris: [] };
    try {
      const { messages } = await this.runner.run("Checking", "server", input);
      this.record(messages);
      const result = messages.at(-1)?.result as Results[Method] | null | undefined;
      return files === this.files ? (result ?? undefined) : undefined;
    } catch (error) {
      if (error instanceof Interruption) return undefined;
      throw error;
    }
  }

  /** Returns the messages that make the server's documents equal to `files`. The caller must send them. */
  private changesTo(files: readonly File[]): ServerMessage[] {
    const messages: ServerMessage[] = [];
    if (this.server.generation !== this.runner.generation) {
      this.server = { texts: new Map(), generation: this.runner.generation };
      this.diagnostics.clear();
      messages.push(INITIALIZE);
    }
    const notify = (event: string, name: string, document: object, params: object = {}) =>
      messages.push({
        method: `textDocument/did${event}`,
        params: { textDocument: { uri: uriOf(name), ...document }, ...params },
      });
    const [before, after] = [
      this.server.texts,
      new Map(files.map(({ name, text }) => [name, text])),
    ];
    for (const name of before.keys()) if (!after.has(name)) notify("Close", name, {});
    for (const [name, text] of after) {
      if (!before.has(name))
        notify("Open", name, { languageId: extensionOf(name), version: 0, text });
      else if (before.get(name) !== text)
        notify("Change", name, { version: 0 }, { contentChanges: [{ text }] });
    }
    this.server.texts = after;
    return messages;
  }

  /** Keeps the diagnostics that are among the server's `messages`. */
  private record(messages: ServerMessage[]): void {
    for (const { params } of messages.filter(
      ({ method }) => method === "textDocument/publishDiagnostics",
    )) {
      const { uri, diagnostics } = params as { uri: string; diagnostics: lsp.Diagnostic[] };
      this.diagnostics.set(decodeURIComponent(uri.slice(uriOf("").length)), diagnostics);
    }
  }
}
