// The WebAssembly module, whose `usize` has 32 bits, answers just as the native command does.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { initSync, run } from "../generated/sealc";
import type { Outcome } from "../web/sealc/protocol";
import { withoutColour } from "../web/tools/terminal";
import { ROOT, SITE } from "./site";

Object.assign(globalThis, {
  host: { progress: () => undefined, panicked: (message: string) => console.error(message) },
});
initSync({ module: readFileSync("generated/sealc_bg.wasm") });

const build = spawnSync(
  "cargo",
  ["build", "--quiet", "--profile", "test", "--bin", "sealc", "--workspace"],
  { cwd: ROOT, stdio: "inherit" },
);
assert.equal(build.status, 0);

/** Runs each of the `calls` for a file of `folder` both ways, and returns how many succeeded. */
function compare(folder: string, calls: (name: string) => string[][]): number {
  const cwd = join(ROOT, folder);
  const names = readdirSync(cwd, { withFileTypes: true })
    .filter((it) => it.isFile())
    .map(({ name }) => name);
  const files = JSON.stringify(names.map((name) => [name, readFileSync(join(cwd, name), "utf8")]));
  const programs = names.filter((name) => !/\.(expected|md)$/.test(name));
  return programs.flatMap(calls).filter((words) => {
    const native = spawnSync(join(SITE, "../debug/sealc"), words, { cwd, encoding: "utf8" });
    const { exit, results, messages } = JSON.parse(run(words, files)) as Outcome;
    assert.deepEqual(
      [exit, withoutColour(results), withoutColour(messages)],
      [native.status, native.stdout, native.stderr],
      words.join(" "),
    );
    return exit === 0;
  }).length;
}

test("programs are checked, converted, run, questioned and certified alike", () => {
  const commands = [
    "check",
    "convert --to stlc --simplify",
    "eval",
    "derive --brief",
    "leaks --all",
    "leaks --measure",
    "repair",
    "certify --to stlc",
  ];
  const calls = (name: string) => commands.map((command) => [...command.split(" "), name]);
  for (const folder of ["fixtures/examples", "fixtures/cases"])
    assert(compare(folder, calls) >= 30, folder);
});

test("a seed of `laws` gives the same programs", () => {
  const calls = (name: string) =>
    name.endsWith(".calculus") ? [["laws", name, "--cases", "10"]] : [];
  assert(compare("examples/calculi", calls) >= 5);
});
