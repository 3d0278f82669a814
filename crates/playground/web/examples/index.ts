// The examples in the menu.

import sdc from "../../../../examples/calculi/sdc.calculus";
import auction from "../../../../fixtures/examples/auction.dcc";
import type { Settings, Workspace } from "../keep/workspace";
import counterexample from "./counterexample.dcc";
import grades from "./grades.sdc";
import harmless from "./harmless.dcc";
import notice from "./notice.dcc";
import plain from "./plain.dcc";

export interface Example {
  /** What the example shows, in one line. */
  about: string;
  workspace: Workspace;
}

/** Returns an example that opens at the first of its `texts`, which are keyed by the names of their files. */
function example(
  title: string,
  about: string,
  texts: Record<string, string>,
  tool: string,
  settings: Settings = {},
): Example {
  const files = Object.entries(texts).map(([name, text]) => ({ name, text }));
  const [first = ""] = Object.keys(texts);
  return { about, workspace: { title, files, shown: first, program: first, tool, settings } };
}

/** What a first visit shows. */
export const FIRST = example(
  "A sealed-bid auction",
  "A DCC program, and each stage on its way to the sealing calculus",
  { "auction.dcc": auction },
  "convert",
  { to: "seal", simplify: "on" },
);

export const EXAMPLES: Example[] = [
  FIRST,
  example(
    "The paper's counterexample",
    "Two terms that DCC cannot tell apart, but their translations can",
    { "counterexample.dcc": counterexample },
    "equiv",
  ),
  example(
    "A leak",
    "How many bits a notice reveals, and whether a policy allows them",
    { "notice.dcc": notice, "auction.dcc": auction },
    "leaks",
    { measure: "on" },
  ),
  example(
    "A calculus of your own",
    "Edit a typing rule, and test the laws",
    { "grades.sdc": grades, "sdc.calculus": sdc },
    "check",
  ),
  example("Plain code", "Let sealc add the least labels", { "plain.dcc": plain }, "infer"),
  example(
    "A harmless program",
    "It is rejected but does not leak, so sealc repairs it",
    { "harmless.dcc": harmless },
    "repair",
  ),
  example(
    "A new program",
    "Start from two levels",
    { "main.dcc": "levels L < H\n\ndef main = eta[H] true\n" },
    "convert",
  ),
];
