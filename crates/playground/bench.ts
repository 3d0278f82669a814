// Times the built playground in Chromium, from a key to its results, beside the release build of the command.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

import { SITE, linkTo, start } from "./tests/site";

const [LINES, KEYS] = [500, 21];
const COMMAND = process.argv[2] ?? join(SITE, "../release/sealc");

/** Returns an auction of 500 lines, with one definition for each lot. Its last line is unfinished. */
function program(): string {
  const head =
    "levels Public < powerset {Alice, Bob}\ntype Outcome = {is_first : bool, price : u16}\n\n";
  const lot = (_: unknown, number: number) =>
    `def lot${number} (alice : T[Alice] u16) (bob : T[Bob] u16) =\n  bind a = alice in\n  bind b = bob in\n  eta[Alice + Bob]\n` +
    `    (if a >= b then {is_first = true, price = b + ${number}}\n     else {is_first = false, price = a * 2})\n\n`;
  return `${head}${Array.from({ length: Math.floor(LINES / 7) }, lot).join("")}def last : bool = true\ndef more`;
}

function median(times: number[]): number {
  return times.toSorted((a, b) => a - b)[Math.floor(times.length / 2)] ?? NaN;
}

/** Returns the median time that the command takes on `text`, in ms. */
function timeCommand(text: string, ...words: string[]): number {
  const cwd = mkdtempSync(join(tmpdir(), "sealc-"));
  writeFileSync(join(cwd, "lots.dcc"), text);
  const times = Array.from({ length: KEYS }, () => {
    const begin = performance.now();
    execFileSync(COMMAND, words, { cwd });
    return performance.now() - begin;
  });
  rmSync(cwd, { recursive: true });
  return median(times);
}

/**
 * Code for the page. It waits for a key, and gives the ms until the frame that shows the key, the
 * frame with the new problems, and the frame with the new result.
 */
const STOPWATCH = `new Promise((resolve) => addEventListener("keydown", ({ timeStamp }) => {
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now() - timeStamp))));
  const changed = (selector) => new Promise((done) => new MutationObserver((_, observer) => {
    observer.disconnect();
    done(painted());
  }).observe(document.querySelector(selector), { childList: true, subtree: true }));
  resolve(Promise.all([painted(), changed("#files"), changed("#results")]));
}, { once: true, capture: true }))`;

const sizes = readdirSync(SITE).map((name) => gzipSync(readFileSync(join(SITE, name))).length);
console.log(`The site has ${(sizes.reduce((a, b) => a + b) / 1e6).toFixed(2)} MB under gzip.`);

const site = await start();
const text = `${program()} = last`;
for (const [tool, ...flags] of [
  ["check"],
  ["convert", "--to", "stlc", "--report", "stages.html"],
] as const) {
  const [link, profile] = [await linkTo({ "lots.dcc": text }, tool), await site.profile()];
  const begin = performance.now();
  const user = await profile.visit(link);
  await user.seesResult("lot70");
  const first = performance.now() - begin;
  const { page } = user;
  await page.locator("#editor .cm-content").focus();
  await page.keyboard.press("ControlOrMeta+End");
  for (let left = 0; left < " = last".length; left++) await page.keyboard.press("ArrowLeft");
  const samples: number[][] = [];
  for (let key = 0; key < KEYS; key++) {
    await page.waitForTimeout(400);
    await page.evaluate(`void (window.times = ${STOPWATCH})`);
    await page.keyboard.press("x");
    samples.push(await page.evaluate<number[]>("window.times"));
  }
  const [echo, problems, result] = [0, 1, 2].map((part) =>
    samples.map((times) => times[part] ?? NaN),
  ) as [number[], number[], number[]];
  const show = (times: number[]) =>
    `${median(times).toFixed(0)} ms (at worst ${Math.max(...times).toFixed(0)})`;
  const native = timeCommand(text, tool, "lots.dcc", ...flags);
  console.log(
    `${tool}: first result ${first.toFixed(0)} ms; key ${show(echo)}; problems ${show(problems)}; result ${show(result)}`,
  );
  console.log(
    `  the command takes ${native.toFixed(0)} ms, so the result takes ${(median(result) / native).toFixed(1)}× as long`,
  );
  await profile.context.close();
}
await site.stop();
