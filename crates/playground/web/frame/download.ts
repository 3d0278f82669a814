// Hands a file to the browser to save.

import { element } from "../dom";
import type { File } from "../keep/workspace";

/** How long the browser is given to start a download, in ms. */
const GRACE = 60_000;

export function download({ name, text }: File): void {
  // With this type the browser saves the text as it is, and never shows it as a page.
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), GRACE);
}
