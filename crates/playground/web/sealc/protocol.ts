// The messages between the page and a worker. `src/lib.rs` is the other end of each.

import type { File } from "../keep/workspace";

/** How a command ended. Both streams may hold a terminal's codes for colour. */
export interface Outcome {
  exit: number;
  /** What the command wrote to standard output. */
  results: string;
  /** What it wrote to standard error. */
  messages: string;
  written: File[];
}

/** A stretch of a program: its length, its CSS class, and the hue of its level if it has one. */
export type Style = [length: number, className: string, hue: number | null];

export interface Definition {
  name: string;
  /** Its type, as `sealc check` prints it. */
  type: string;
  /** Whether it breaks a level condition. */
  isRejected: boolean;
}

/** What is known of a program beyond the Language Server Protocol. */
export interface Overview {
  calculus: string;
  /** The calculi that it can be converted to, with its own. */
  targets: string[];
  definitions: Definition[];
  /** The stretches of its whole text, in order. */
  styles: Style[];
}

/** A message of the Language Server Protocol, in either direction. */
export interface ServerMessage {
  id?: number;
  method?: string;
  params?: unknown;
  result?: unknown;
}

/** Each job that a worker does, with what it takes and what it gives. */
export interface Jobs {
  /** Runs the command `sealc` in a folder that holds `files`. */
  command: { input: { words: string[]; files: readonly File[] }; output: Outcome };
  /** Hands `messages` to the language server, and then describes the documents at `uris`. */
  server: {
    input: { messages: ServerMessage[]; uris: string[] };
    output: { messages: ServerMessage[]; overviews: (Overview | null)[] };
  };
}

/** A worker is first sent the compiled module, and then jobs, which it answers in order. */
export type ToWorker =
  | { kind: "module"; input: WebAssembly.Module }
  | { [Kind in keyof Jobs]: { kind: Kind; input: Jobs[Kind]["input"] } }[keyof Jobs];

export interface Progress {
  done: number;
  total: number;
}

export type FromWorker =
  | { kind: "done"; output: unknown }
  | ({ kind: "progress" } & Progress)
  | { kind: "crash"; cause: string };
