// The tools. Each is a command of sealc, with controls for some of its flags.
//
// Links hold the names of tools and the keys of their controls, so neither is ever changed.

import { type File, type Settings, freshName, isCalculusFile, stemOf } from "../keep/workspace";
import type { Outcome, Overview } from "../sealc/protocol";
import { splitWords } from "./words";

/** What the controls and the command of a tool depend on. */
export interface Context {
  /** The name of the file that the tool works on. */
  program: string;
  files: readonly File[];
  /** The overview of that file, or of the last text of it that could be read as a program. */
  overview: Pick<Overview, "calculus" | "targets" | "definitions">;
  settings: Settings;
}

/** A control. Its value is a string, which is empty if a `flag` is off, and has commas between `several` choices. */
export interface Control {
  kind: "flag" | "text" | "choice" | "several";
  key: string;
  label: string;
  /** What an empty `text` stands for. */
  placeholder?: string;
  choices?: (context: Context) => string[];
  /** The value until the user gives one. */
  initial?: (context: Context) => string | undefined;
}

/** Returns the value of the control with `key`. */
type Value = (key: string) => string;

/** A file that a tool offers, and the command that writes it. */
export interface Download {
  label: string;
  name: string;
  words: (name: string) => string[];
  /** Whether there is anything to download, given how the tool's own command ended. */
  exists: (outcome: Outcome) => boolean;
}

export interface Tool {
  name: string;
  label: string;
  about: string;
  controls: Control[];
  /** How the result is shown. */
  view: "stages" | "text" | "answer" | "rewrite";
  /** Whether the tool waits for its Run button. Any other runs at each change. */
  isManual?: true;
  /** Returns a sentence that says what the user must choose first, if anything. */
  lacks?: (value: Value) => string | undefined;
  /** Returns the arguments of `sealc`. */
  words: (value: Value, context: Context) => string[];
  downloads?: (words: string[], value: Value, context: Context) => Download[];
}

/** The keys whose values are names in one program, and so mean nothing in another. */
export const NAMES_IN_PROGRAM = ["definition", "left", "right", "release", "observer", "term"];

const definitions = ({ overview }: Context) => overview.definitions.map(({ name }) => name);
const ownCalculi = ({ files }: Context) =>
  files.filter(({ name }) => isCalculusFile(name)).map(({ name }) => stemOf(name));
const unique = (names: string[]) => [...new Set(names)];

/** Returns the definition that is most worth asking about leaks: the last rejected one, or else the last function. */
function suspect({ overview: { definitions: all } }: Context): string | undefined {
  const found = all.findLast((it) => it.isRejected) ?? all.findLast((it) => it.type.includes("->"));
  return (found ?? all.at(-1))?.name;
}

/** Returns the names of the last two definitions that have one type, if there are any. */
function comparable({ overview: { definitions: all } }: Context): string[] {
  const latest = new Map<string, string>();
  for (const { name, type } of all.toReversed()) {
    const later = latest.get(type);
    if (later !== undefined) return [name, later];
    latest.set(type, name);
  }
  return [];
}

const DEFINITION: Control = {
  kind: "choice",
  key: "definition",
  label: "Definition",
  choices: definitions,
  initial: (it) => definitions(it).at(-1),
};
const OBSERVER: Control = {
  kind: "text",
  key: "observer",
  label: "Observer",
  placeholder: "as declared",
};

function flag(key: string, label: string): Control {
  return { kind: "flag", key, label };
}

/** Returns `--key` for each of `keys` whose flag is on. */
function flags(value: Value, ...keys: string[]): string[] {
  return keys.filter((key) => value(key) !== "").map((key) => `--${key}`);
}

/** Returns `--key VALUE` for each of `keys` that has a value. */
function options(value: Value, ...keys: string[]): string[] {
  return keys.flatMap((key) => (value(key) === "" ? [] : [`--${key}`, value(key)]));
}

/** Returns the value of each of `keys` that has one. */
function operands(value: Value, ...keys: string[]): string[] {
  return keys.map(value).filter((word) => word !== "");
}

function latex(words: string[], { program }: Context): Download {
  return {
    label: "LaTeX",
    name: `${stemOf(program)}.tex`,
    words: (name) => [...words, "--latex", "-o", name],
    exists: ({ results }) => results !== "",
  };
}

const CONVERT: Tool = {
  name: "convert",
  label: "Convert",
  about: "Translate the program, and see each stage",
  view: "stages",
  controls: [
    {
      kind: "choice",
      key: "to",
      label: "To",
      choices: (context) => unique([...context.overview.targets, ...ownCalculi(context)]),
      initial: ({ overview: { calculus, targets } }) =>
        ["stlc", "seal", calculus].find((it) => it !== calculus && targets.includes(it)) ??
        calculus,
    },
    flag("simplify", "Simplify"),
    flag("unicode", "Unicode"),
  ],
  words: (value, { program }) => [
    "convert",
    program,
    ...options(value, "to"),
    ...flags(value, "simplify", "unicode"),
  ],
  downloads: (words, value, context) => [
    {
      label: "Program",
      name: `${stemOf(context.program)}.${value("to")}`,
      words: (name) => [...words, "-o", name],
      exists: ({ exit }) => exit === 0,
    },
    latex(words, context),
    {
      label: "Certificate",
      name: "Certificate.v",
      words: (name) => ["certify", context.program, ...options(value, "to"), "-o", name],
      exists: ({ exit }) => exit === 0,
    },
    {
      label: "Report",
      name: `${stemOf(context.program)}.html`,
      words: (name) => [...words, "--report", name],
      exists: ({ written }) => written.length > 0,
    },
  ],
};

const LEAKS: Tool = {
  name: "leaks",
  label: "Leaks",
  about: "Decide whether a definition really leaks, and how much",
  view: "answer",
  controls: [
    { ...DEFINITION, initial: suspect },
    OBSERVER,
    { kind: "several", key: "release", label: "Allow", choices: definitions },
    flag("measure", "Measure"),
  ],
  words: (value, { program }) => [
    ...["leaks", program, ...operands(value, "definition"), ...options(value, "observer")],
    ...value("release")
      .split(",")
      .flatMap((policy) => (policy === "" ? [] : ["--release", policy])),
    ...flags(value, "measure"),
  ],
  downloads: (words, value, context) => [
    latex(words, context),
    {
      label: "Certificate",
      name: "Leak.v",
      words: (name) => [...words, "--certify", name],
      exists: ({ exit }) => exit === 1 && value("release") === "",
    },
  ],
};

export const LAWS: Tool = {
  name: "laws",
  label: "Laws",
  about: "Test a calculus and its passes on generated programs",
  view: "text",
  isManual: true,
  controls: [
    {
      kind: "choice",
      key: "calculus",
      label: "Calculus",
      choices: (context) => unique([...ownCalculi(context), ...context.overview.targets]),
      initial: (context) => ownCalculi(context)[0] ?? context.overview.calculus,
    },
    { kind: "text", key: "cases", label: "Cases", placeholder: "400" },
    { kind: "text", key: "seed", label: "Seed", placeholder: "0" },
  ],
  words: (value, { files }) => [
    ...["laws", value("calculus"), ...options(value, "cases", "seed")],
    ...["-o", freshName(`counterexample.${value("calculus")}`, files)],
  ],
};

export const COMMAND: Tool = {
  name: "command",
  label: "Command",
  about: "Run any command of sealc on these files",
  view: "text",
  isManual: true,
  controls: [{ kind: "text", key: "line", label: "sealc", placeholder: "--help" }],
  words: (value) => {
    const words = splitWords(value("line") || "--help");
    return words[0] === "sealc" ? words.slice(1) : words;
  },
};

export const TOOLS: [Tool, ...Tool[]] = [
  CONVERT,
  {
    name: "check",
    label: "Check",
    about: "List the type of each definition, or the errors",
    view: "text",
    controls: [OBSERVER, flag("unicode", "Unicode")],
    words: (value, { program }) => [
      "check",
      program,
      ...options(value, "observer"),
      ...flags(value, "unicode"),
    ],
    downloads: (words, _, context) => [latex(words, context)],
  },
  {
    name: "eval",
    label: "Evaluate",
    about: "Compute a normal form, or each step on the way to it",
    view: "text",
    controls: [
      DEFINITION,
      { kind: "text", key: "term", label: "or term", placeholder: "none" },
      flag("steps", "Steps"),
    ],
    words: (value, { program }) => [
      ...[
        "eval",
        program,
        ...(value("term") === "" ? operands(value, "definition") : options(value, "term")),
      ],
      ...flags(value, "steps"),
    ],
    downloads: (words, _, context) => [latex(words, context)],
  },
  {
    name: "derive",
    label: "Derive",
    about: "Show a typing derivation, or where it fails",
    view: "text",
    controls: [DEFINITION, flag("brief", "Brief"), flag("protection", "Protection")],
    words: (value, { program }) => [
      "derive",
      program,
      ...operands(value, "definition"),
      ...flags(value, "brief", "protection"),
    ],
    downloads: (words, _, context) => [latex(words, context)],
  },
  {
    name: "equiv",
    label: "Equiv",
    about: "Decide whether an observer can tell two definitions apart",
    view: "answer",
    controls: [
      {
        ...DEFINITION,
        key: "left",
        label: "Compare",
        initial: (it) => comparable(it)[0],
      },
      { ...DEFINITION, key: "right", label: "with", initial: (it) => comparable(it)[1] },
      OBSERVER,
    ],
    lacks: (value) =>
      operands(value, "left", "right").length < 2
        ? "Write or choose two definitions of one type to compare."
        : undefined,
    words: (value, { program }) => [
      "equiv",
      program,
      ...operands(value, "left", "right"),
      ...options(value, "observer"),
    ],
    downloads: (words, _, context) => [latex(words, context)],
  },
  LEAKS,
  {
    name: "infer",
    label: "Infer",
    about: "Add the least labels that plain code needs",
    view: "rewrite",
    controls: [],
    words: (_, { program }) => ["infer", program],
  },
  {
    name: "repair",
    label: "Repair",
    about: "Rewrite definitions that are rejected but do not leak",
    view: "rewrite",
    controls: [],
    words: (_, { program }) => ["repair", program],
  },
  LAWS,
  COMMAND,
];

/** Returns the function that gives the value of each control of `tool`. */
export function valuesOf(tool: Tool, context: Context): Value {
  return (key) =>
    context.settings[key] ?? tool.controls.find((it) => it.key === key)?.initial?.(context) ?? "";
}
