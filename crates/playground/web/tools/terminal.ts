// Shows what a command wrote, as a terminal would.

import { type Child, element, prose } from "../dom";

/** The most characters of one stream that are shown, since a page with more is slow to lay out. */
const MAX_SHOWN = 200_000;

/** The CSS class for each of the terminal's codes that sealc and its libraries write. */
const CLASSES: Partial<Record<string, string>> = {
  1: "bold",
  2: "dim",
  4: "underlined",
  31: "red",
  32: "green",
  33: "yellow",
  34: "blue",
  35: "magenta",
  36: "cyan",
};

// eslint-disable-next-line no-control-regex -- A terminal's codes start with the control character ESC.
const CODES = /\x1b\[([\d;]*)m/g;

/** Returns `text` without its codes for colour. */
export function withoutColour(text: string): string {
  return text.replace(CODES, "");
}

/** Returns the stretches of `text`, each in its colour. */
function coloured(text: string): Child[] {
  let classes: string[] = [];
  // `split` gives the stretches at the even places, and the codes between them at the odd ones.
  return text.split(CODES).flatMap((part, place): Child[] => {
    if (place % 2 === 0)
      return [
        classes.length === 0 ? part : element("span", { className: classes.join(" ") }, part),
      ];
    for (const code of part.split(";"))
      classes = Number(code) === 0 ? [] : [...classes, CLASSES[code] ?? ""];
    return [];
  });
}

/** Returns the elements that show the stream `text`, of which there are none if it is empty. */
export function terminal(text: string): HTMLElement[] {
  if (text === "") return [];
  const shown =
    text.length <= MAX_SHOWN
      ? text
      : text.slice(0, Math.max(text.lastIndexOf("\n", MAX_SHOWN), MAX_SHOWN / 2));
  const block = element("pre", { className: "terminal" });
  for (const stretch of coloured(shown)) block.append(stretch);
  const rest = (text.length - shown.length).toLocaleString("en");
  return shown === text
    ? [block]
    : [block, element("p", { className: "gap" }, `${rest} more characters are left out`)];
}

/** The colour of the verdict that each exit code stands for. */
const TONES: Partial<Record<number, string>> = { 0: "good", 1: "bad" };

/** Returns the elements for the answer to a question: a verdict in the first line, and then prose and indented code. */
export function answer(text: string, exit: number): HTMLElement[] {
  if (text === "" || text.length > MAX_SHOWN) return terminal(text);
  const [verdict = "", ...lines] = text.trimEnd().split("\n");
  const heading = element("h2", { className: "answer" }, verdict);
  heading.dataset["tone"] = TONES[exit] ?? "unsure";
  const blocks = lines.join("\n").match(/^(?: {4}.*(?:\n+(?= {4}))?)+|^.+/gm) ?? [];
  const draw = (block: string) =>
    block.startsWith("    ")
      ? element("pre", { className: "evidence" }, block.replace(/^ {4}/gm, ""))
      : element("p", {}, ...prose(block));
  return [heading, ...blocks.map(draw)];
}
