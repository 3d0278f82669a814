// Shows that a job is taking long, how far it has got, and a button that stops it.

import { find } from "../dom";
import type { Runner } from "../sealc/runner";

/** How long a job runs before it is shown, in ms. Most are done by then. */
const DELAY = 300;
/** How often the display is renewed, in ms. */
const TICK = 100;

/** Keeps the display of the jobs of `runners` up to date, for as long as the page is open. */
export function watchActivity(runners: Runner[]): void {
  const [activity, bar] = [
    find(document, "#activity"),
    find(document, "#activity progress") as HTMLProgressElement,
  ];
  find(activity, "button").onclick = () => runners.forEach((runner) => runner.stop());
  setInterval(() => {
    const now = performance.now();
    const job = runners.map((runner) => runner.current).find((it) => it && now - it.start >= DELAY);
    if (activity.hidden !== !job) activity.hidden = !job;
    if (!job) return;
    const { label, progress, start } = job;
    const amount = progress
      ? `${progress.done} of ${progress.total}`
      : `${((now - start) / 1000).toFixed(1)} s`;
    find(activity, "span").textContent = `${label}: ${amount}`;
    if (progress) bar.value = progress.done / progress.total;
    else bar.removeAttribute("value");
  }, TICK);
}
