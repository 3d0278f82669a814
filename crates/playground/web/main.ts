// Starts the playground, and connects the buttons and the keys that belong to the whole page.
// Read `playground.ts` next.

import "./style/index.css";

import { toggleTheme } from "../../report/script/theme";
import { find } from "./dom";
import { FIRST } from "./examples";
import { watchActivity } from "./frame/activity";
import { forgetLink, linkedWorkspace, share } from "./frame/address";
import { connectMenu } from "./frame/menu";
import { connectSplitter } from "./frame/splitter";
import { type Entry, Store } from "./keep/store";
import { Playground } from "./playground";
import { loadModule } from "./sealc/module";
import { Runner } from "./sealc/runner";

const store = new Store(FIRST.workspace);
// If sealc cannot be loaded, no job ever starts, but the text can still be edited and shared.
const module = loadModule().catch((error: unknown) => {
  const advice =
    location.protocol === "file:"
      ? "Serve this folder over HTTP."
      : "Reload the page to try again.";
  playground.panel.results.say(`sealc could not be loaded (${String(error)}). ${advice}`);
  return new Promise<never>(() => undefined);
});
const runners = {
  server: new Runner(module),
  tools: new Runner(module),
  downloads: new Runner(module),
};
const playground = new Playground(store, runners);

/** The entry that was open before a link, to which the browser's Back button returns. */
let beforeLink: Entry | undefined;

/** Opens the link in the address bar, unless it holds just the workspace that is open. */
async function followLink(): Promise<void> {
  const workspace = await linkedWorkspace();
  if (workspace && JSON.stringify(workspace) !== JSON.stringify(store.workspace)) {
    beforeLink ??= store.current;
    playground.open({ key: undefined, time: 0, workspace });
  }
}

/** Opens `entry`, which no link holds. */
function leaveLink(entry: Entry): void {
  beforeLink = undefined;
  forgetLink();
  playground.open(entry);
}

function onKey(event: KeyboardEvent): void {
  const hasCommandKey = event.ctrlKey || event.metaKey;
  if (document.querySelector("dialog[open]")) return;
  if (event.key === "Escape") playground.panel.results.conversion.release();
  else if (hasCommandKey && event.key === "Enter") void playground.panel.run();
  else if (hasCommandKey && event.key === ".") playground.pane.fix();
  else if (event.shiftKey && event.altKey && event.code === "KeyF") void playground.pane.format();
  else return;
  event.preventDefault();
}

find(document, "#share").onclick = () => void share(store.workspace);
find(document, "#theme").onclick = toggleTheme;
find(document, "#help").onclick = () =>
  (find(document, "#help-dialog") as HTMLDialogElement).showModal();
connectMenu(store, leaveLink, (title) => playground.retitle(title));
connectSplitter(find(document, "#splitter"));
watchActivity(Object.values(runners));
addEventListener("keydown", onKey);
addEventListener("popstate", () => {
  if (location.hash === "" && beforeLink) leaveLink(beforeLink);
  else void followLink();
});
addEventListener("beforeunload", (event) => {
  if (store.hasUnsaved()) event.preventDefault();
});

playground.open(store.current);
void followLink();
