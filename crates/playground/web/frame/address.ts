// Links. The address bar holds one only while it is true of the workspace, so a reload opens no stale link.

import { find } from "../dom";
import { LinkError, decode, encode } from "../keep/link";
import type { Workspace } from "../keep/workspace";
import { notify } from "./notices";

/** Removes any link from the address bar. */
export function forgetLink(): void {
  if (location.hash !== "") history.replaceState(null, "", location.pathname + location.search);
}

/** Returns the workspace of the link in the address bar. If that cannot be opened, the user is told why. */
export async function linkedWorkspace(): Promise<Workspace | undefined> {
  try {
    return location.hash === "" ? undefined : await decode(location.hash.slice(1));
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
    notify(`${error.message} Your own work is unchanged.`);
    forgetLink();
    return undefined;
  }
}

/** Puts a link to `workspace` in the address bar, shows it, and copies it if the browser allows that. */
export async function share(workspace: Workspace): Promise<void> {
  try {
    history.replaceState(null, "", `#${await encode(workspace)}`);
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
    notify(error.message);
    return;
  }
  const dialog = find(document, "#link-dialog") as HTMLDialogElement;
  const [heading, input] = [find(dialog, "h2"), find(dialog, "input") as HTMLInputElement];
  heading.textContent = "Copy this link";
  input.value = location.href;
  dialog.showModal();
  input.select();
  try {
    await navigator.clipboard.writeText(input.value);
    heading.textContent = "The link is copied";
  } catch {
    // A page that is not served securely has no clipboard, and the heading asks the user to copy it.
  }
}
