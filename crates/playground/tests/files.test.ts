// What needs no browser: the format of links, command lines, and the files that are built.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { deflateSync, gzipSync } from "node:zlib";

import { buildSync } from "esbuild";

import { decode, encode } from "../web/keep/link";
import type { Workspace } from "../web/keep/workspace";
import { joinWords, splitWords } from "../web/tools/words";
import { ROOT, SITE } from "./site";

const FILE = { name: "λ 1.dcc", text: "-- 𝔹 \"'<&\ndef main = ()\n" };
const WORKSPACE: Workspace = {
  title: "",
  files: [FILE],
  shown: FILE.name,
  program: FILE.name,
  tool: "eval",
  settings: { steps: "on" },
};

function linkOf(json: string): string {
  return `v1=${deflateSync(json).toString("base64url")}`;
}

test("a link is JSON under zlib in base64url, and gives back its workspace", async () => {
  assert.deepEqual(await decode(await encode(WORKSPACE)), WORKSPACE);
  assert.deepEqual(await decode(linkOf(JSON.stringify({ ...WORKSPACE, later: 1 }))), WORKSPACE);
});

test("a link that is cut or changed anywhere is refused, and never misread", async () => {
  const link = await encode(WORKSPACE);
  for (let place = 0; place < link.length; place++) {
    await assert.rejects(decode(link.slice(0, place)), /damaged/);
    // The last character has bits that stand for nothing.
    const changed =
      link.slice(0, place) + (link[place] === "A" ? "z" : "A") + link.slice(place + 1);
    if (place < link.length - 1) await assert.rejects(decode(changed), /damaged/);
  }
  await assert.rejects(decode(link.replace("v1", "v2")), /format 2.*later release/);
});

test("a link that holds no workspace is refused", async () => {
  const faults = [
    { files: [] },
    { files: [FILE, FILE] },
    { files: [null] },
    { shown: "other" },
    { title: 1 },
    { settings: { to: [] } },
  ];
  for (const json of [
    "null",
    "[]",
    "{",
    ...faults.map((fault) => JSON.stringify({ ...WORKSPACE, ...fault })),
  ]) {
    await assert.rejects(decode(linkOf(json)), /damaged/, json);
    await assert.rejects(
      decode(linkOf(JSON.stringify(WORKSPACE).replaceAll(FILE.name, "../a.dcc"))),
      /damaged/,
    );
  }
});

test("a link of more than 1 MB is neither made nor opened", async () => {
  const withText = (length: number) => ({
    ...WORKSPACE,
    files: [{ ...FILE, text: " ".repeat(length) }],
  });
  assert.deepEqual(await decode(await encode(withText(999_000))), withText(999_000));
  await assert.rejects(encode(withText(1_000_000)), /at most 1 MB/);
  await assert.rejects(decode(linkOf(JSON.stringify(withText(50_000_000)))), /at most 1 MB/);
});

test("a command line comes back from its quotes", () => {
  const words = ["eval", "a b.dcc", "-e", `f x' "y"`, "", "\\x. x"];
  assert.equal(joinWords(words), `eval 'a b.dcc' -e 'f x'\\'' "y"' '' '\\x. x'`);
  assert.deepEqual(splitWords(joinWords(words)), words);
  assert.deepEqual(splitWords(` leaks  "a b.dcc" f' `), ["leaks", "a b.dcc", "f'"]);
});

test("the whole site is under 2 MB with gzip", () => {
  const sizes = readdirSync(SITE).map((name) => gzipSync(readFileSync(join(SITE, name))).length);
  assert(sizes.reduce((a, b) => a + b) < 2_000_000, sizes.join(" + "));
});

test("the report's compiled script is up to date; `npm run report` renews it", () => {
  const { outputFiles } = buildSync({
    entryPoints: ["../report/script/page.ts"],
    bundle: true,
    target: "es2022",
    write: false,
  });
  assert.equal(
    readFileSync(join(ROOT, "crates/report/assets/page.js"), "utf8"),
    outputFiles[0]?.text,
  );
});
