// The whole state of the playground, as links and the browser's storage hold it.
//
// Links must open in every later release. So a field here is never removed or given another meaning,
// and a new field must be optional.

export interface File {
  readonly name: string;
  readonly text: string;
}

/** The value of each control of the tools that the user has set, by its key in `tools/catalogue.ts`. */
export type Settings = Readonly<Record<string, string>>;

export interface Workspace {
  readonly title: string;
  readonly files: readonly File[];
  /** The name of the file in the editor. */
  readonly shown: string;
  /** The name of the file that the tools work on, which is the last program that was shown. */
  readonly program: string;
  /** The name of the chosen tool. */
  readonly tool: string;
  readonly settings: Settings;
}

export const MAX_FILES = 100;
const LONGEST_NAME = 80;

/** Returns what follows the last dot of `name`. */
export function extensionOf(name: string): string {
  return /\.([^.]*)$/.exec(name)?.[1] ?? "";
}

/** Returns `name` without its extension. */
export function stemOf(name: string): string {
  return name.replace(/\.[^.]*$/, "");
}

export function isCalculusFile(name: string): boolean {
  return extensionOf(name) === "calculus";
}

/** Returns why a file cannot be called `name` beside the `others`, or `undefined` if it can. */
export function objectionTo(name: string, others: readonly File[]): string | undefined {
  if (name.length === 0 || name.length > LONGEST_NAME)
    return `A name has 1 to ${LONGEST_NAME} characters.`;
  if (/[/\\]/.test(name)) return "All files lie in one folder, so a name has no slash.";
  if (/^[-.\s]|[\p{C}\p{Zl}\p{Zp}]/u.test(name))
    return "A name has no invisible character, and starts with no dot or dash.";
  return others.some((file) => file.name === name) ? "Another file has that name." : undefined;
}

/** Returns `wanted` if none of `files` has that name, and otherwise the same name with a number. */
export function freshName(wanted: string, files: readonly File[]): string {
  let name = wanted;
  for (let number = 2; files.some((file) => file.name === name); number++) {
    name = `${stemOf(wanted)}_${number}.${extensionOf(wanted)}`;
  }
  return name;
}

/** Returns `workspace` with the file `name` in the editor. If that is a program, the tools turn to it. */
export function showing(workspace: Workspace, name: string): Workspace {
  const keepsProgram =
    isCalculusFile(name) && workspace.files.some((file) => file.name === workspace.program);
  return { ...workspace, shown: name, program: keepsProgram ? workspace.program : name };
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Returns `value` as a workspace, or `undefined` if it is none. It may come from anyone. */
export function asWorkspace(value: unknown): Workspace | undefined {
  if (!isObject(value)) return undefined;
  const { title, shown, program, tool, settings } = value;
  if (!Array.isArray(value["files"]) || value["files"].length > MAX_FILES) return undefined;
  const files: File[] = [];
  for (const file of value["files"] as unknown[]) {
    const { name, text } = isObject(file) ? file : {};
    if (typeof name !== "string" || typeof text !== "string" || objectionTo(name, files))
      return undefined;
    // The editor has one kind of line end, and positions must agree with it.
    files.push({ name, text: text.replace(/\r\n?/g, "\n") });
  }
  const isFile = (name: unknown): name is string => files.some((file) => file.name === name);
  if (typeof title !== "string" || typeof tool !== "string" || !isFile(shown) || !isFile(program))
    return undefined;
  if (!isObject(settings) || !Object.values(settings).every((it) => typeof it === "string"))
    return undefined;
  return { title, files, shown, program, tool, settings: settings as Settings };
}
