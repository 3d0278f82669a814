// The worker, which runs the WebAssembly module away from the page's thread.

import { Session, initSync, run } from "../../generated/sealc";
import type { FromWorker, Jobs, Outcome, Overview, ServerMessage, ToWorker } from "./protocol";

let session: Session | undefined;
/** The message of the module's panic. The trap that follows a panic carries none. */
let panic: string | undefined;

function send(message: FromWorker): void {
  postMessage(message);
}

// The module imports these two functions from the global `host`.
Object.assign(globalThis, {
  host: {
    progress: (done: number, total: number) => send({ kind: "progress", done, total }),
    panicked: (message: string) => (panic = message),
  },
});

/** Writes `value` as JSON that Rust can read, in which no string holds half of a surrogate pair. */
function toJson(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) =>
    typeof part === "string" ? part.toWellFormed() : part,
  );
}

function runCommand({ words, files }: Jobs["command"]["input"]): Outcome {
  return JSON.parse(run(words, toJson(files.map(({ name, text }) => [name, text])))) as Outcome;
}

function askServer({ messages, uris }: Jobs["server"]["input"]): Jobs["server"]["output"] {
  const server = (session ??= Session.start());
  return {
    messages: messages.flatMap(
      (message) => JSON.parse(server.handle(toJson(message))) as ServerMessage[],
    ),
    overviews: uris.map((uri) => JSON.parse(server.overview(uri)) as Overview | null),
  };
}

/** Says why the module threw `error`. Firefox calls an overflow of the stack an `InternalError`. */
function causeOf(error: unknown): string {
  if (error instanceof RangeError || (error instanceof Error && error.name === "InternalError")) {
    return "The program nests too deeply for a browser's stack. The `sealc` command has no such limit.";
  }
  if (panic !== undefined) return `sealc has a fault: ${panic}`;
  return `sealc stopped, as it does when a browser gives it no more memory (${String(error)}).`;
}

addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
  try {
    if (data.kind === "module") initSync({ module: data.input });
    else
      send({
        kind: "done",
        output: data.kind === "command" ? runCommand(data.input) : askServer(data.input),
      });
  } catch (error) {
    // Nothing was unwound, so the module's memory is unsound, and the page replaces this worker.
    send({ kind: "crash", cause: causeOf(error) });
  }
});
