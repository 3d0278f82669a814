// Work survives reloads, links, examples, other tabs, crashes and the Stop button.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";

import { decode } from "../web/keep/link";
import { ROOT, browserTests, linkTo } from "./site";

const test = browserTests();

const MINE = "def mine = ()";
const DEEP = `def deep = ${"(".repeat(100_000)}()${")".repeat(100_000)}`;

test("a link holds the files, the tool and its controls", async ({ visit }) => {
  const author = await visit();
  await author.openExample("A leak");
  await author.page.getByLabel("Allow").selectOption("who_won");
  await author.choose("auction.dcc");
  await author.choose("notice.dcc");
  await author.page.getByLabel("Allow").selectOption("band");
  await author.click("Share");
  const link = await author.page.getByRole("textbox", { name: "Link" }).inputValue();
  assert.equal(author.page.url(), link);

  const reader = await visit(new URL(link).hash.slice(1));
  await reader.seesResult(/^leak.*agree on band/s);
  assert.deepEqual(await reader.texts("#line"), await author.texts("#line"));
  assert.equal(await reader.text(), await author.text());
  // After an edit the link is no longer true, so a reload must not open it again.
  await reader.write(MINE);
  await reader.page.waitForURL(({ hash }) => hash === "");
  await reader.page.reload();
  await reader.sees("#editor", MINE);
});

test("the links of each release open with their results", async ({ visit }) => {
  const lines = readFileSync(join(ROOT, "tests/compatibility/release-3/links.jsonl"), "utf8")
    .trimEnd()
    .split("\n");
  assert.equal(lines.length, 10);
  for (const { fragment, runs, shows } of lines.map(
    (line) => JSON.parse(line) as Record<"fragment" | "runs" | "shows", string>,
  )) {
    const user = await visit(fragment);
    await user.sees("#line", runs);
    if (await user.page.locator("#run").isVisible()) await user.page.locator("#run").click();
    await user.seesResult(shows);
    await user.page.close();
  }
});

test("neither a reload, an example, a link nor a damaged link destroys work", async ({ visit }) => {
  const user = await visit();
  const reopen = async () => {
    await user.page.locator("#open").click();
    assert.equal((await user.texts("#work li")).length, 1);
    await user.page.locator("#work .choice").click();
    assert.equal(await user.text(), MINE);
  };
  await user.write(MINE);
  await user.page.reload();
  await user.sees("#editor", MINE);
  await user.openExample("A sealed-bid auction");
  await user.sees("#editor", "def auction");
  await reopen();

  const link = await linkTo({ "auction.dcc": "def theirs = ()" }, "check");
  await user.page.goto(`${user.page.url()}#${link}`);
  await user.seesResult("theirs : unit");
  await reopen();
  await user.page.goto(`${user.page.url()}#${link.slice(0, -3)}`);
  await user.sees("#notices", "The link is damaged");
  assert.equal(await user.text(), MINE);
  await (await visit()).sees("#editor", MINE);
});

test("two tabs that edit the same work both keep theirs", async ({ visit }) => {
  const first = await visit();
  await first.write(MINE);
  const second = await visit();
  await second.write("def second = ()");
  await first.write("def first = ()");
  await second.page.reload();
  await second.sees("#editor", "def second");
  const third = await visit();
  for (const [place, text] of ["def first = ()", "def second = ()"].entries()) {
    await third.page.locator("#open").click();
    await third.page.locator("#work .choice").nth(place).click();
    assert.equal(await third.text(), text);
  }
});

test("a browser that refuses storage is reported, and work lasts as long as the page", async ({
  context,
  visit,
}) => {
  await context.addInitScript(
    "Storage.prototype.setItem = () => { throw new DOMException('full', 'QuotaExceededError'); }",
  );
  const user = await visit();
  await user.write(MINE);
  await user.sees("#notices", "refuses to store your work");
  await user.openExample("A leak");
  await user.page.locator("#open").click();
  await user.page.locator("#work .choice").click();
  assert.equal(await user.text(), MINE);
});

test("a long job shows its progress, lets typing go on, and stops", async ({ visit }) => {
  const user = await visit(await linkTo({ "a.dcc": MINE }, "laws", { cases: "1000000" }));
  await user.sees("#line", "sealc laws dcc");
  await user.page.locator("#run").click();
  await user.sees("#activity", /Running laws: \d+ of 1000000/);
  await user.click("Stop");
  await user.seesResult("Stopped.");
  await user.click("Run again");
  await user.sees("#activity", "Running laws");
  await user.write("def typed = nothing");
  await user.sees("#problems", "unknown name nothing");
  await user.page.locator("#activity").waitFor({ state: "hidden" });
  await user.choose("check");
  await user.write(MINE);
  await user.seesResult("mine : unit");
});

test("an overflow of the stack gives a message and a new worker, and loses no text", async ({
  visit,
}) => {
  const user = await visit(await linkTo({ "a.dcc": DEEP }, "check"));
  await user.sees("#notices", "nests too deeply");
  await user.seesResult("nests too deeply");
  await user.click("Share");
  const link = await user.page.getByRole("textbox", { name: "Link" }).inputValue();
  assert.equal((await decode(new URL(link).hash.slice(1))).files[0]?.text, DEEP);
  await user.click("Close");
  await user.write(MINE);
  await user.seesResult("mine : unit");
  await user.sees("#files .badge", "✓");
  assert.deepEqual(await user.texts("#notices"), [""]);
});

test("a module that cannot be loaded is reported", async ({ context, visit }) => {
  await context.route("**/*.xz", (route) => route.fulfill({ body: "damaged" }));
  const user = await visit();
  await user.sees("#results", "sealc could not be loaded");
  await user.write(MINE);
  await user.page.reload();
  await user.sees("#editor", MINE);
});

test("a tab keeps its work when another overwrites it, even if it is never touched again", async ({
  visit,
}) => {
  const first = await visit();
  await first.write(MINE);
  const second = await visit();
  await second.write("def second = ()");
  await second.page.waitForFunction(() => localStorage.length === 2);
  await first.page.close();
  await second.page.locator("#open").click();
  await second.page.locator("#work .choice").last().click();
  assert.equal(await second.text(), MINE);
});

test("deleting the file that crashed the checker can still be undone", async ({ visit }) => {
  const user = await visit(await linkTo({ "deep.dcc": DEEP, "a.dcc": MINE }, "check"));
  await user.sees("#notices", "nests too deeply");
  await user.click("File…");
  await user.click("Delete");
  await user.sees("#files .badge", "✓");
  await user.click("Undo");
  await user.sees("#files", "deep.dcc");
});

test("Back leaves a link, work can be given a title, and a notice ends with its cause", async ({
  visit,
}) => {
  const user = await visit();
  const { page } = user;
  const [home, link] = [page.url(), await linkTo({ "a.dcc": "def theirs = ()" }, "check")];
  await user.write(MINE);
  await page.goto(`${home}#${link}`);
  await user.seesResult("theirs");
  await page.goBack();
  await user.sees("#editor", MINE);

  await page.locator("#open").click();
  await page.getByRole("textbox", { name: "Title" }).fill("My own");
  await page.reload();
  await user.sees("#title", "My own");

  await page.goto(`${home}#${link.slice(0, -3)}`);
  await user.sees("#notices", "damaged");
  await page.goto(`${home}#${link}`);
  await user.seesResult("theirs");
  assert.deepEqual(await user.texts("#notices"), [""]);
});
